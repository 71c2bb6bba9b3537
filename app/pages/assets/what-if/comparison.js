// A plan and its what-ifs side by side: totals, each order's end, and the charts on one scale.

import { useMemo } from "preact/hooks";
import { Action, Delete } from "../controls/buttons.js";
import { Card } from "../controls/layout.js";
import { Table } from "../controls/tables.js";
import { go, link } from "../core/address.js";
import { orNull, update } from "../core/api.js";
import { html } from "../core/html.js";
import { duration, money, number } from "../core/wording.js";
import { Progress, isActive, jobPath, nameOf, submit } from "../jobs/job.js";
import { updateLine } from "../lines/storing.js";
import { Gantt } from "../plan/gantt.js";
import { momentText, scaleOf } from "../plan/timeline.js";
import { changed, listsChanges, touched } from "./changes.js";

export const MOST_PLANS = 8;

const TOTALS = [
  { title: "Cost", total: "cost", text: money },
  { title: "Late orders", total: "late_orders", text: number },
  { title: "Late in all", total: "hours_late", text: (hours) => duration(hours * 3600) },
  { title: "All done", total: "makespan", text: duration, isMoment: true },
  { title: "Building", total: "production_time", text: duration },
  { title: "Changeovers", total: "changeover_time", text: duration },
  { title: "Feeders loaded", total: "feeder_loads", text: number },
  { title: "Parts short", total: "shortages", text: number },
];

export const comparisonPath = (path, plans) => `${path}?${plans.map(({ job }) => `job=${job.id}`).join("&")}`;

/** Less is better in every total. */
const Difference = ({ by, text }) =>
  text(Math.abs(by)) !== text(0) &&
  html`<small class=${by < 0 ? "good-text" : "bad-text"}>${by < 0 ? "−" : "+"}${text(Math.abs(by))}</small>`;

const toTheMinute = (text) => (text === duration ? (seconds) => duration(Math.round(seconds / 60) * 60) : text);

/** Stores a what-if's changes, so that later plans keep them, and carries on from its plan. */
async function adopt({ job }, plan) {
  const changes = job.metadata.what_if;
  for (const id of touched("line", changes))
    await updateLine(id, (line) => changed("line", line, changes)).catch(orNull);
  for (const id of touched("part", changes)) await update("parts", id, (part) => changed("part", part, changes));
  const request = { name: nameOf(plan.job), metadata: plan.job.metadata, options: { time_limit: 2 } };
  go("plan", (await submit(`${jobPath(job.id)}/replan`, request)).id);
}

export function Comparison({ plans, comparison, onDeleted }) {
  const ready = plans.filter((plan) => plan.result);
  const scale = useMemo(
    () => scaleOf(ready.map(({ result }) => result.breakdown)),
    [ready.map(({ result }) => result.objective).join()],
  );
  const titleOf = (plan) => (plan === plans[0] ? "The plan" : nameOf(plan.job));
  const chart = (plan) =>
    html`<${Card} key=${plan.job.id}>
      <${Gantt} plan=${plan} scale=${scale} title=${titleOf(plan)} />
    <//>`;
  const remove = ({ job }) =>
    html`<${Delete} look="small" resource="jobs" id=${job.id} name=${nameOf(job)} onDone=${onDeleted} />`;
  return html`
    ${plans.slice(1).map(
      (plan) =>
        plan.job.status !== "succeeded" &&
        html`<${Card} title=${titleOf(plan)} actions=${!isActive(plan.job) && remove(plan)}>
          <${Progress} job=${plan.job} />
        <//>`,
    )}
    ${
      comparison &&
      html`
        <${Totals} plans=${ready} ...${{ comparison, titleOf, remove }} />
        ${ready.map(chart)}
        <${Ends} plans=${ready} ...${{ comparison, titleOf }} />
      `
    }
  `;
}

function Totals({ plans, comparison, titleOf, remove }) {
  const adoption = (plan) =>
    html`<${Action}
      look="small"
      question="Store this change with the lines and parts, and make its plan the one in force?"
      run=${() => adopt(plan, plans[0])}
    >
      Adopt
    <//>`;
  const buttons = (plan) =>
    plan !== plans[0] &&
    !isActive(plan.job) &&
    html`<div class="actions">${listsChanges(plan) && adoption(plan)} ${remove(plan)}</div>`;
  const cell =
    (plan, at) =>
    ({ total, text, isMoment }) => {
      if (!total) return buttons(plan);
      const [first, value] = [0, at].map((index) => comparison.plans[index].totals[total]);
      return html`${isMoment ? momentText(plan.problem, value) : text(value)}<${Difference}
          by=${value - first}
          text=${toTheMinute(text)}
        />`;
    };
  const columns = [
    { look: "tight", cell: ({ title }) => html`<span class="soft">${title}</span>` },
    ...plans.map((plan, at) => ({
      title: html`<a href=${link("plan", plan.job.id)}>${titleOf(plan)}</a>`,
      look: "compared",
      cell: cell(plan, at),
    })),
  ];
  const report = `v1/${comparisonPath("comparisons/report", plans)}`;
  const actions = html`<a class="button" href=${report} target="_blank">Page to print</a>`;
  const about = "Each try searches on from the plan, which may gain by itself. “Only search longer” shows how much.";
  return html`<${Card} title="Side by side" about=${about} actions=${actions}>
    <${Table} label="Totals" columns=${columns} items=${[...TOTALS, {}]} />
  <//>`;
}

function Ends({ plans, comparison, titleOf }) {
  const cell =
    (plan, at) =>
    ({ ends }) =>
      ends[at]?.end != null &&
      html`
        ${momentText(plan.problem, ends[at].end)}
        ${ends[at].hours_late > 0 && html`<small class="bad-text">${duration(ends[at].hours_late * 3600)} late</small>`}
      `;
  const columns = [
    { title: "Order", look: "tight", cell: ({ order }) => html`<b>${order}</b>` },
    ...plans.map((plan, at) => ({ title: titleOf(plan), look: "compared", cell: cell(plan, at) })),
  ];
  const lateness = ({ ends }) => Math.max(...ends.map((end) => end?.hours_late ?? 0));
  const orders = comparison.orders
    .filter(({ ends }) => ends.some((end) => end?.end))
    .sort((a, b) => lateness(b) - lateness(a));
  return html`<${Card} title="When each order ends">
    <${Table} label="Order ends" columns=${columns} items=${orders} textOf=${({ order }) => order} pageSize=${10} />
  <//>`;
}
