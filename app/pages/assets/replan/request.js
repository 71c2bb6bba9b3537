// From the next morning's form to a replan: what is read for it, what is stored, and what is asked.

import { renaming } from "../controls/form.js";
import { Refusal, get, getAll, orNull, read, refusalAt } from "../core/api.js";
import { same } from "../core/merge.js";
import { own, pathText } from "../core/paths.js";
import { dayText } from "../core/time.js";
import { sum } from "../core/wording.js";
import { jobPath, submit, withPlan } from "../jobs/job.js";
import { alwaysOpen } from "../lines/calendar.js";
import { updateLine } from "../lines/storing.js";
import { SIDES, loadSides, storeDone } from "../orders/done.js";
import { isDueBy } from "../plan/start.js";
import { openSeconds, secondsAt } from "../plan/timeline.js";

const NONE_DONE = { bottom: 0, top: 0 }; // release 0.1.0 stored no counts

/** `planned` has a row for each order with work in the plan; `fresh` are the open orders that it lacks. */
export async function loadMorning(id) {
  const [plan, open, lines, sides] = await Promise.all([
    get(jobPath(id)).then(withPlan),
    getAll("orders", { open: true }),
    getAll("lines"),
    loadSides(),
  ]);
  if (!plan.result) throw new Refusal("This job has no plan to carry on from.");
  const runsOf = Map.groupBy(plan.result.breakdown.runs, (run) => run.order);
  const openById = new Map(open.map((order) => [order.id, order]));

  async function rowOf(order) {
    const runs = runsOf.get(order.id);
    const stored = openById.get(order.id) ?? (await read("orders", order.id).catch(orNull))?.value;
    const worked = SIDES.filter((side) => runs.some((run) => run.side === side));
    return {
      ...(stored ?? order),
      stored,
      runs,
      doneBefore: order.done ?? NONE_DONE,
      sides: sides.get((stored ?? order).board) ?? worked,
    };
  }

  const planned = await Promise.all(plan.problem.orders.filter(({ id }) => runsOf.has(id)).map(rowOf));
  planned.sort((a, b) => a.runs[0].start - b.runs[0].start);
  return { plan, lines, planned, fresh: open.filter(({ id }) => !runsOf.has(id)) };
}

/** For each order, the counts that were entered since the plan was made, or else those that it expects by `at`. */
export function expectedDone({ plan: { problem, result }, planned }, at) {
  const closedOn = new Map(result.breakdown.lines.map(({ line, closed }) => [line, closed]));
  function built(run) {
    const until = (end) => openSeconds({ start: run.start, end }, closedOn.get(run.line));
    const now = secondsAt(problem, at);
    return now >= run.end
      ? run.quantity
      : now > run.start
        ? Math.floor((run.quantity * until(now)) / until(run.end))
        : 0;
  }
  function counts({ stored, doneBefore, runs, quantity }) {
    if (SIDES.some((side) => stored?.done[side] > doneBefore[side])) return stored.done;
    const count = (side) =>
      Math.min(
        quantity,
        doneBefore[side] +
          sum(
            runs.filter((run) => run.side === side),
            built,
          ),
      );
    return { bottom: count("bottom"), top: count("top") };
  }
  return Object.fromEntries(planned.map((order) => [order.id, counts(order)]));
}

async function storeCounts(planned, done) {
  const faults = [];
  for (const { id, stored } of planned.filter(({ id, stored }) => stored && !same(stored.done, done[id]))) {
    try {
      stored.done = (await storeDone(stored, done[id])).done;
    } catch (error) {
      const path = pathText(["done", id]);
      if (!error.faults?.length) throw error;
      faults.push(...error.faults.map(({ message }) => ({ path, message: `${id}: ${message}` })));
    }
  }
  if (faults.length) throw new Refusal("", 422, faults);
}

function withDowntime(line, period) {
  const calendar = line.calendar ?? alwaysOpen();
  const isPeriod = ({ start, end }) =>
    Date.parse(start) === Date.parse(period.start) && Date.parse(end) === Date.parse(period.end);
  return {
    ...line,
    calendar: { ...calendar, closed: [...(calendar.closed ?? []).filter((each) => !isPeriod(each)), period] },
  };
}

/** Stored lines go by their ids, so that edits since the last plan count. */
async function linesToSend({ plan, lines }, { at, states }) {
  const sent = [];
  for (const { id, state, until } of states.filter(({ state }) => state !== "down")) {
    const changed = (line) => (state === "paused" ? withDowntime(line, { start: at, end: until }) : line);
    const isStored = lines.some((line) => line.id === id);
    if (isStored && state === "paused") await updateLine(id, changed);
    if (isStored) sent.push(id);
    else if (state === "paused") sent.push(changed(plan.problem.lines.find((line) => line.id === id)));
  }
  return sent;
}

function check({ plan, planned }, { at, done, states }) {
  const blank = planned.find(({ id }) => SIDES.some((side) => done[id][side] == null)); // on a page that is not shown
  if (blank) throw refusalAt(pathText(["done", blank.id]), `${blank.id} lacks a count.`);
  if (secondsAt(plan.problem, at) < 0) throw refusalAt("at", "This is before the plan's start.");
  if (states.every(({ state }) => state === "down")) throw refusalAt("states", "At least one line must run.");
  const early = states.findIndex(({ state, until }) => state === "paused" && Date.parse(until) <= Date.parse(at));
  if (early >= 0) throw refusalAt(`states[${early}].until`, "This must be after the time to replan from.");
}

export async function replan(morning, value) {
  const { plan, planned, fresh } = morning;
  const { at, freeze, options, due_by, states } = value;
  const stays = ({ id }) => !own(value.left_out, id);
  const ids = (items) => items.map(({ id }) => id);
  const kept = [...planned, ...fresh.filter((order) => isDueBy(order, due_by))].filter(stays);
  const keptIds = new Set(ids(kept));
  const add = ids(kept.filter((order) => order.stored || !order.runs));

  check(morning, value);
  await storeCounts(planned, value.done);
  const request = {
    name: `Plan from ${dayText(at)}`,
    ...{ at, freeze, options, add, metadata: { ...plan.job.metadata, due_by }, library_parts: true },
    done: Object.fromEntries(planned.filter(stays).map(({ id }) => [id, value.done[id]])),
    remove: ids(plan.problem.orders).filter((id) => !keptIds.has(id)),
    lines: await linesToSend(morning, value),
    remove_lines: ids(plan.problem.lines).filter((id) =>
      states.some((line) => line.id === id && line.state === "down"),
    ),
  };
  const named = ({ path, message }) => {
    const index = path.match(/^add\[(\d+)\]/)?.[1];
    return index ? { message: `Order ${add[index]}: ${message}` } : {};
  };
  return submit(`${jobPath(plan.job.id)}/replan`, request).catch(renaming(named));
}
