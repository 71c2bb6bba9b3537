// The lines, and the machines that they are built from.

import { Button } from "../controls/buttons.js";
import { Card, Page } from "../controls/layout.js";
import { Loaded, Tag } from "../controls/notices.js";
import { Table } from "../controls/tables.js";
import { link } from "../core/address.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { counted, sum } from "../core/wording.js";
import { shiftText } from "./calendar.js";
import { isExample } from "./storing.js";

const trolleysOn = (line) => sum(line.machines, (machine) => machine.banks?.filter((bank) => bank.trolley).length ?? 0);

const name = (line) => html`
  <a href=${link("line", line.id)}>${line.id}</a> ${isExample(line) && html`<${Tag}>example<//>`}
`;
const machines = (line) => html`
  ${line.machines.map((machine) => machine.id ?? machine).join(" → ")}
  ${trolleysOn(line) > 0 && html`<small>${counted(trolleysOn(line), "trolley")}</small>`}
`;
const shifts = ({ calendar }) =>
  calendar
    ? calendar.shifts.map((shift) => html`<div>${shiftText(shift)}</div>`)
    : html`<span class="soft">Always open</span>`;

const COLUMNS = [
  { title: "Line", cell: name },
  { title: "Machines", cell: machines },
  { title: "Shifts", cell: shifts },
  { look: "end", cell: (line) => html`<${Button} look="small" href=${link("new-line", line.id)}>Copy<//>` },
];

export function LinesPage() {
  const state = useLoad(() => getAll("lines"));
  const actions = html`<${Button} look="primary" icon="add" href=${link("new-line")}>Build a line<//>`;
  const ownFirst = (lines) => lines.toSorted((a, b) => isExample(a) - isExample(b));
  return html`<${Page}
    title="Lines"
    about="Their machines, shifts, trolleys and what is loaded now."
    actions=${actions}
  >
    <${Card}>
      <${Loaded} state=${state}>
        ${(lines) => html`<${Table} label="Lines" columns=${COLUMNS} items=${ownFirst(lines)} empty="No lines yet." />`}
      <//>
    <//>
  <//>`;
}
