// The runs of a plan as a table, and one run in detail.

import { Card, Dialog } from "../controls/layout.js";
import { Table } from "../controls/tables.js";
import { html } from "../core/html.js";
import { timeText } from "../core/time.js";
import { counted, duration, number } from "../core/wording.js";
import { sheetAddress } from "./sheets.js";
import { momentText, stretchText } from "./timeline.js";

export function Runs({ plan: { problem, result }, onRun }) {
  const boardOf = new Map(problem.orders.map((order) => [order.id, order.board]));
  const name = (run) => html`
    <button class="link" onClick=${() => onRun(run)}>${run.order}</button>
    <small>${boardOf.get(run.order)}, ${run.side}</small>
  `;
  const columns = [
    { title: "Order", cell: name },
    { title: "Line", cell: (run) => run.line },
    { title: "Boards", look: "n", cell: (run) => number(run.quantity) },
    { title: "Changeover", look: "n roomy", cell: (run) => duration(run.changeover.time) },
    { title: "Starts", look: "tight", cell: (run) => momentText(problem, run.start) },
    { title: "Ends", look: "tight", cell: (run) => momentText(problem, run.end) },
  ];
  return html`<${Card} title="Runs">
    <${Table}
      label="Runs"
      columns=${columns}
      items=${result.breakdown.runs.toSorted((a, b) => a.start - b.start)}
      textOf=${(run) => `${run.order} ${boardOf.get(run.order)} ${run.line}`}
      empty="There is nothing left to build."
      pageSize=${10}
    />
  <//>`;
}

export function RunDialog({ plan: { job, problem }, run, onClose }) {
  const order = problem.orders.find(({ id }) => id === run.order);
  const { time, load, take_off, exchanges = [] } = run.changeover;
  const sheets = sheetAddress(job, "changeovers", run.line);
  const facts = [
    ["Builds", `${number(run.quantity)} of ${order.board}, in ${counted(run.panels, "panel")}`],
    ["Line", run.line],
    ["Runs", stretchText(problem, run)],
    ["Due", order.due && timeText(order.due)],
    ["A panel takes", `${duration(run.panel_time || run.cycle_time)}, set by ${run.bottleneck}`],
    ["Changeover", `${duration(time)}: ${counted(take_off.length, "reel")} off, ${load.length} on`],
    ["Carts exchanged", exchanges.map(({ machine, bank }) => `${machine}, ${bank}`).join("; ")],
    ["Waits for kitting", run.wait_for_kitting > 0 && duration(run.wait_for_kitting)],
    ["Waits for release", run.wait_for_release > 0 && duration(run.wait_for_release)],
  ];
  return html`<${Dialog} title="${run.order}, ${run.side} side" onClose=${onClose}>
    <dl>
      ${facts.map(
        ([name, text]) =>
          text &&
          html`<dt>${name}</dt>
            <dd>${text}</dd>`,
      )}
    </dl>
    <div><a class="button" href=${sheets} target="_blank">This line's changeover sheets</a></div>
  <//>`;
}
