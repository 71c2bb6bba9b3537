// What the operators, the stores and the machines get from a plan.

import { useState } from "preact/hooks";
import { Card, More } from "../controls/layout.js";
import { withQuery } from "../core/api.js";
import { html } from "../core/html.js";
import { Export } from "../jobs/export.js";
import { jobPath } from "../jobs/job.js";

const SHEETS = [
  ["changeovers", "Changeovers", "What to take off and load"],
  ["carts", "Carts", "What to kit, and by when"],
  ["pick-list", "Pick list", "Reels from the stores, by shift"],
  ["hand-placement", "Hand placement", "Parts that no machine places"],
];

export const sheetAddress = (job, sheet, line) => withQuery(`v1/${jobPath(job.id)}/sheets/${sheet}`, { line });

export function Sheets({ job, problem }) {
  const [line, setLine] = useState("");
  const tile = ([sheet, title, about]) =>
    html`<a href=${sheetAddress(job, sheet, line)} target="_blank">
      <b>${title}</b>
      <small>${about}</small>
    </a>`;
  const actions = html`
    <select aria-label="Sheets for" onChange=${({ target }) => setLine(target.value)}>
      <option value="">All lines</option>
      ${problem.lines.map(({ id }) => html`<option value=${id}>${id}</option>`)}
    </select>
    <a class="button" href="v1/${jobPath(job.id)}/report" target="_blank">Full report</a>
  `;
  return html`<${Card} title="Sheets to print" actions=${actions}>
    <div class="tiles">${SHEETS.map(tile)}</div>
    <${More} title="Programs for the machines"><${Export} job=${job} /><//>
  <//>`;
}
