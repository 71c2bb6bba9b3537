// The machines of a line, with their trolleys and the reels that they hold now.

import { useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import {
  CheckField,
  MinutesField,
  NumberField,
  OptionalField,
  SearchField,
  SelectField,
  TextField,
} from "../controls/fields.js";
import { Faults, useCurrentForm } from "../controls/form.js";
import { Card, More } from "../controls/layout.js";
import { Failure } from "../controls/notices.js";
import { Rows, Table } from "../controls/tables.js";
import { access } from "../core/access.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { counted } from "../core/wording.js";
import { MachineImport, machineText } from "../machines/import.js";
import { copyOf } from "./storing.js";

export const NEW_TROLLEY = { exchange_time: 120, spare: [] };

/** `taken` are the ids of the machines on stored lines. */
export function Machines({ taken }) {
  const form = useCurrentForm();
  const { machines } = form.value;
  const models = useLoad(() => getAll("machines"));
  const [importing, setImporting] = useState(false);
  const set = (machines) => form.set("machines", machines);
  const add = (model) => set([...machines, copyOf(model, new Set([...taken, ...machines.map(({ id }) => id)]))]);

  function addChosen({ target }) {
    add(models.value[target.selectedIndex - 1]);
    target.selectedIndex = 0;
  }

  return html`<${Card} title="Machines" about="In the order in which a board passes through them.">
    ${machines.map(
      (machine, at) =>
        html`<${Machine} key=${at} path="machines[${at}]" machine=${machine} position=${at + 1}>
          ${
            at > 0 &&
            html`<${Button}
              look="quiet"
              icon="up"
              aria-label="Move ${machine.id} forward"
              onClick=${() => set(machines.toSpliced(at - 1, 2, machine, machines[at - 1]))}
            />`
          }
          <${Button}
            look="quiet"
            icon="remove"
            aria-label="Remove ${machine.id}"
            onClick=${() => set(machines.toSpliced(at, 1))}
          />
        <//>`,
    )}
    <${Faults} path="machines" />
    <${Failure} error=${models.error} />
    ${
      !access.read_only &&
      html`<div class="tools">
        <select aria-label="Add a machine" onChange=${addChosen}>
          <option>Add a machine…</option>
          ${models.value?.map((model) => html`<option value=${model.id}>${model.id}: ${machineText(model)}</option>`)}
        </select>
        <${Button} icon="upload" onClick=${() => setImporting(true)}>From a machine's own files<//>
      </div>`
    }
    ${
      importing &&
      html`<${MachineImport}
        onClose=${() => setImporting(false)}
        onStored=${(machine) => (add(machine), models.reload())}
      />`
    }
  <//>`;
}

const slot = (row) => html`<${NumberField} path="${row}.slot" label="Slot" whole required />`;
const part = (row) => html`<${SearchField} resource="parts" path="${row}.part" label="Part" required />`;
const REEL_COLUMNS = [
  { title: "Slot", cell: slot },
  { title: "Part", look: "grows", cell: part },
];
const nextSlot = (last) => ({ slot: (last?.slot ?? 0) + 1 });

function Machine({ path, machine, position, children }) {
  const banks = machine.banks.map((bank) => bank.id);
  const loadedColumns = [
    {
      title: "Bank",
      cell: (row) => html`<${SelectField} path="${row}.bank" label="Bank" size="short" options=${banks} />`,
    },
    ...REEL_COLUMNS,
    { title: "Never moved", cell: (row) => html`<${CheckField} path="${row}.locked" label="Never moved" />` },
  ];
  const spare = (bank, at) =>
    bank.trolley &&
    html`<${More} title="On the spare cart for ${bank.id}: ${counted(bank.trolley.spare?.length ?? 0, "reel")}">
      <${Rows}
        path="${path}.banks[${at}].trolley.spare"
        label="Spare cart"
        adds="Add a reel"
        blank=${nextSlot}
        columns=${REEL_COLUMNS}
      />
    <//>`;
  return html`<article class="inset stack" aria-label="Machine ${position}">
    <header>
      <span class="step">${position}</span>
      <${TextField} path="${path}.id" label="Machine name" required />
      <span class="soft">${machineText(machine)}</span>
      <div class="actions">${children}</div>
    </header>
    <${Faults} path=${path} />
    <${Banks} path=${path} banks=${machine.banks} />
    <${More} title="Loaded now: ${counted(machine.loaded?.length ?? 0, "reel")}">
      <${Rows}
        path="${path}.loaded"
        label="Loaded now"
        adds="Add a reel"
        blank=${(last) => ({ bank: last?.bank ?? banks[0], ...nextSlot(last) })}
        columns=${loadedColumns}
      />
    <//>
    ${machine.banks.map(spare)}
  </article>`;
}

function Banks({ path, banks }) {
  const slots = (bank, at) =>
    html`<${NumberField} path="${path}.banks[${at}].slots" label="Slots of ${bank.id}" whole required />`;
  const trolley = (bank, at) =>
    html`<${OptionalField}
      path="${path}.banks[${at}].trolley"
      label="Trolley for ${bank.id}"
      initial=${NEW_TROLLEY}
    />`;
  const exchange = (bank, at) =>
    bank.trolley &&
    html`<${MinutesField} path="${path}.banks[${at}].trolley.exchange_time" label="Exchange of ${bank.id}" required />`;
  const columns = [
    { title: "Bank", cell: (bank) => bank.id },
    { title: "Slots", cell: slots },
    { title: "Is a trolley, with a spare", cell: trolley },
    { title: "Exchanging it takes", cell: exchange },
  ];
  return html`<${Table} label="Banks" columns=${columns} items=${banks} pageSize=${6} />`;
}
