// The next morning: what is done, what is new, which lines run.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { CheckField, NumberField, SelectField, TimeField } from "../controls/fields.js";
import { Faults, Form, Submit, useForm } from "../controls/form.js";
import { Card, Page } from "../controls/layout.js";
import { Loaded, Tag } from "../controls/notices.js";
import { Table } from "../controls/tables.js";
import { go, link } from "../core/address.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { merge, same } from "../core/merge.js";
import { HOUR, midnight, nextQuarterHour, rfc3339, timeText } from "../core/time.js";
import { number } from "../core/wording.js";
import { SEARCH_SECONDS, SecondsField, nameOf } from "../jobs/job.js";
import { isExample } from "../lines/storing.js";
import { DoneFields, boardName } from "../orders/done.js";
import { OrderDialog } from "../orders/editor.js";
import { isDueBy } from "../plan/start.js";
import { momentText, secondsAt } from "../plan/timeline.js";
import { expectedDone, loadMorning, replan } from "./request.js";

const RUSH = { late_cost_per_hour: 10_000 };
const STATES = [
  ["running", "Runs"],
  ["paused", "Down for a while"],
  ["down", "Down, or not used"],
];

export function ReplanPage({ id }) {
  const state = useLoad(() => loadMorning(id));
  const above = { text: state.value ? nameOf(state.value.plan.job) : "Plan", href: link("plan", id) };
  return html`<${Page}
    title="Next morning"
    about="Say what has happened. The new plan carries on from the old one."
    above=${above}
  >
    <${Loaded} state=${state}>${(morning) => html`<${Morning} loaded=${morning} />`}<//>
  <//>`;
}

/** Now; or for a plan that has hardly begun, six o'clock on its second day. */
function likelyTime({ starts_at }) {
  const now = nextQuarterHour();
  return rfc3339(now > Date.parse(starts_at) + 2 * HOUR ? now : midnight(starts_at, 1) + 6 * HOUR);
}

function initialValue(morning) {
  const { problem, job } = morning.plan;
  const at = likelyTime(problem);
  const deleted = job.metadata?.stored_orders ? morning.planned.filter((order) => !order.stored) : [];
  const unused = morning.lines.filter((line) => !isExample(line) && !problem.lines.some(({ id }) => id === line.id));
  return {
    at,
    due_by: job.metadata?.due_by,
    done: expectedDone(morning, at),
    left_out: Object.fromEntries(deleted.map(({ id }) => [id, true])),
    states: [
      ...problem.lines.map(({ id }) => ({ id, state: "running" })),
      ...unused.map(({ id }) => ({ id, state: "down" })),
    ],
    options: { time_limit: SEARCH_SECONDS },
  };
}

function Morning({ loaded }) {
  const [morning, setMorning] = useState(loaded);
  const [initial] = useState(() => initialValue(loaded));
  const form = useForm(initial);
  const { at } = form.value;

  // Another time changes the expected counts, but not those that were corrected.
  const expected = useRef(initial.done);
  useLayoutEffect(() => {
    if (!at) return;
    const next = expectedDone(loaded, at);
    form.set("done", merge(expected.current, form.value.done, next).value);
    expected.current = next;
  }, [at]);

  const start = async (value) => go("plan", (await replan(morning, value)).id);
  return html`<${Form} form=${form} onSubmit=${start} unsaved=${!same(form.value, initial)}>
    <${Card}>
      <div class="fields">
        <${TimeField} path="at" label="Replan from" required />
        <${NumberField}
          path="freeze"
          label="Keep the next"
          scale=${3600}
          unit="h"
          min="0"
          placeholder="0"
          hint="Exactly as planned"
        />
        <${SecondsField} />
      </div>
    <//>
    <${Progress} morning=${morning} at=${at} />
    <${NewOrders}
      orders=${morning.fresh.filter((order) => isDueBy(order, form.value.due_by))}
      hasLimit=${initial.due_by}
      onAdded=${(order) => setMorning({ ...morning, fresh: [order, ...morning.fresh] })}
    />
    <${Lines} states=${form.value.states} />
    <${Submit} label="Replan" sticky />
  <//>`;
}

const name = (order) => html`<b>${order.id}</b><small>${boardName(order)}</small>`;
const leaveOut = ({ id }) => html`<${CheckField} path=${["left_out", id]} label="Leave out ${id}" />`;
const textOf = (order) => `${order.id} ${boardName(order)}`;

function Progress({ morning: { plan, planned }, at }) {
  const now = at ? secondsAt(plan.problem, at) : 0;
  // No expected count is to be stored unseen.
  const pageSize = Math.max(10, planned.filter(({ runs }) => runs.some((run) => run.start < now)).length);
  function timing(start, end) {
    if (end <= now) return html`<${Tag} tone="good">finished<//>`;
    return start < now ? html`<${Tag} tone="info">running<//>` : `From ${momentText(plan.problem, start)}`;
  }
  function state({ runs, stored }) {
    const [start, end] = [Math.min(...runs.map((run) => run.start)), Math.max(...runs.map((run) => run.end))];
    return html`${timing(start, end)}${!stored && html`<small>Not among the stored orders</small>`}`;
  }
  const columns = [
    { title: "Order", cell: name },
    { title: "By the plan", cell: state },
    { title: "Quantity", look: "n", cell: (order) => number(order.quantity) },
    {
      title: "Done",
      cell: (order) => html`<${DoneFields} path=${["done", order.id]} order=${order} sides=${order.sides} />`,
    },
    { title: "Leave out", cell: leaveOut },
  ];
  return html`<${Card}
    title="What is done"
    about="Filled in from the plan: correct what went otherwise. These counts are stored with the orders."
  >
    <${Table} label="Planned orders" columns=${columns} items=${planned} textOf=${textOf} pageSize=${pageSize} />
  <//>`;
}

function NewOrders({ orders, hasLimit, onAdded }) {
  const [adding, setAdding] = useState(false);
  function close(order) {
    setAdding(false);
    if (order) onAdded(order);
  }
  const columns = [
    { title: "Order", cell: name },
    { title: "Quantity", look: "n", cell: (order) => number(order.quantity) },
    { title: "Due", cell: (order) => order.due && timeText(order.due) },
    { title: "Leave out", cell: leaveOut },
  ];
  const actions = html`<${Button} icon="add" onClick=${() => setAdding(true)}>Add a rush order<//>`;
  return html`<${Card} title="New orders" about="The open orders that the plan does not have yet." actions=${actions}>
    ${hasLimit && html`<div class="fields"><${TimeField} path="due_by" label="Only orders due by" /></div>`}
    <${Table} label="New orders" columns=${columns} items=${orders} textOf=${textOf} pageSize=${10} />
    ${adding && html`<${OrderDialog} title="Rush order" initial=${RUSH} onClose=${close} />`}
  <//>`;
}

function Lines({ states }) {
  const columns = [
    { title: "Line", cell: ({ id }) => html`<b>${id}</b>` },
    {
      title: "State",
      cell: ({ id }, at) =>
        html`<${SelectField} path="states[${at}].state" label="State of ${id}" options=${STATES} />`,
    },
    {
      title: "Back at",
      cell: ({ id, state }, at) =>
        state === "paused" && html`<${TimeField} path="states[${at}].until" label="${id} is back at" required />`,
    },
  ];
  return html`<${Card}
    title="Lines"
    about="A line that is down for a while gets that time as maintenance in its shifts."
  >
    <${Table} label="Lines" columns=${columns} items=${states} />
    <${Faults} path="states" />
  <//>`;
}
