// A line: new, copied from another, or stored.

import { useMemo } from "preact/hooks";
import { Editor } from "../controls/editor.js";
import { MinutesField, NumberField, SearchField, SelectField, TextField } from "../controls/fields.js";
import { Card, More, Page } from "../controls/layout.js";
import { Loaded } from "../controls/notices.js";
import { Rows } from "../controls/tables.js";
import { go, link } from "../core/address.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { CalendarFields, dayShift } from "./calendar.js";
import { Machines } from "./machines.js";
import { copyOf, lineStore, machineIdsOf } from "./storing.js";

const newLine = () => ({
  machines: [],
  calendar: dayShift(),
  cost_per_hour: 100,
  transfer_time: 5,
  stop_time: 300,
  feeder_time: 45,
  product_change_time: 600,
});

export function LinePage({ id, isNew }) {
  const store = useMemo(lineStore, []);
  const state = useLoad(async () => {
    const [lines, stored] = await Promise.all([getAll("lines"), id && store.read("lines", id)]);
    const taken = machineIdsOf(lines);
    if (!isNew) return { taken, stored };
    const [line, names] = [stored?.value ?? newLine(), new Set(taken)];
    return {
      taken,
      stored: { value: { ...line, id: undefined, machines: line.machines.map((each) => copyOf(each, names)) } },
    };
  });
  return html`<${Page} title=${isNew ? "New line" : id} above=${{ text: "Lines", href: link("lines") }}>
    <${Loaded} state=${state}>
      ${({ stored, taken }) =>
        html`<${Editor} resource="lines" ...${{ stored, store }} sticky onDone=${() => go("lines")}>
          ${() => html`
            <${Card}>
              <div class="fields">
                ${isNew && html`<${TextField} path="id" label="Line name" placeholder="Such as SMT 1" required />`}
                <${NumberField} path="cost_per_hour" label="Cost of an hour" />
                <${NumberField} path="transfer_time" label="Moving a panel on" unit="s" />
                <${NumberField} path="available_time" label="Hours it may run" scale=${3600} placeholder="Any" />
              </div>
            <//>
            <${Machines} taken=${taken} />
            <${Card} title="Shifts" about="Work pauses when the line closes, and goes on when it opens.">
              <${CalendarFields} />
            <//>
            <${Stations} />
            <${Changeovers} />
          `}
        <//>`}
    <//>
  <//>`;
}

const STATION_COLUMNS = [
  {
    title: "Station",
    cell: (row) => html`<${TextField} path="${row}.id" label="Station" placeholder="printer" required />`,
  },
  {
    title: "For a panel",
    cell: (row) => html`<${NumberField} path="${row}.cycle_time" label="Time for a panel" unit="s" required />`,
  },
];

const Stations = () =>
  html`<${Card} title="Stations" about="The printer, inspection, the oven. The slowest sets the line's rate.">
    <${Rows} path="stations" label="Stations" adds="Add a station" blank=${() => ({})} columns=${STATION_COLUMNS} />
  <//>`;

const PROCESS_COLUMNS = [
  {
    title: "From process",
    cell: (row) => html`<${TextField} path="${row}.old" label="From process" placeholder="Any" />`,
  },
  { title: "To process", cell: (row) => html`<${TextField} path="${row}.new" label="To process" placeholder="Any" />` },
  {
    title: "Takes",
    cell: (row) => html`<${MinutesField} path="${row}.time" label="Time to change process" required />`,
  },
];

const Changeovers = () =>
  html`<${Card} title="Changeovers">
    <div class="fields">
      <${MinutesField} path="stop_time" label="Stop for feeder work" hint="Once, however many" />
      <${NumberField} path="feeder_time" label="Loading a feeder" unit="s" hint="At the stopped line" />
      <${MinutesField} path="product_change_time" label="Another product" hint="Stencil, first article" />
      <${NumberField}
        path="kitting_time"
        label="Kitting a feeder"
        unit="s"
        hint="On a spare cart"
        placeholder="As loading"
      />
      <${NumberField} path="kitting_cost_per_hour" label="Cost of kitting" hint="For an hour" />
    </div>
    <${Rows}
      path="process_changes"
      label="Process changes"
      adds="Add a change of oven profile or paste"
      blank=${() => ({})}
      columns=${PROCESS_COLUMNS}
    />
    <${More} title="What the line built last">
      <div class="fields">
        <${SearchField} resource="boards" path="set_for.board" label="Last board" />
        <${SelectField} path="set_for.side" label="Last side" options=${[[undefined, "Unknown"], "top", "bottom"]} />
        <${TextField} path="set_for.process" label="Last process" />
      </div>
    <//>
  <//>`;
