// The fields of a board, which its review and its editor share.

import { useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { CheckField, NumberField, OptionalField, SearchField, SelectField, TextField } from "../controls/fields.js";
import { Faults, useCurrentForm } from "../controls/form.js";
import { More } from "../controls/layout.js";
import { Table } from "../controls/tables.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { number } from "../core/wording.js";
import { PartDialog } from "../parts/editor.js";
import { Drawing, outlineOf } from "./drawing.js";

const PANEL_GAP_MM = 5;

export function BoardFields({ parts, children }) {
  const board = useCurrentForm().value;
  const outline = outlineOf(board);
  const pitch = { x: Math.ceil(outline.width) + PANEL_GAP_MM, y: Math.ceil(outline.height) + PANEL_GAP_MM };
  return html`<div class="beside">
    <${Drawing} board=${board} parts=${parts} />
    <div class="stack">
      <div class="fields">
        ${children}
        <${TextField} path="process" label="Process" placeholder="None" hint="Paste and oven profile, by name" />
      </div>
      <${OptionalField} path="panel" label="Built as a panel" initial=${{ columns: 2, rows: 1, pitch }}>
        <div class="fields">
          <${NumberField} path="panel.columns" label="Columns" whole required />
          <${NumberField} path="panel.rows" label="Rows" whole required />
        </div>
        <div class="fields">
          <${NumberField} path="panel.pitch.x" label="Step across" unit="mm" required />
          <${NumberField} path="panel.pitch.y" label="Step up" unit="mm" required />
        </div>
      <//>
      <${OptionalField} path="outline" label="Give the board's edges" initial=${outline}>
        <div class="fields">
          <${NumberField} path="outline.x" label="Left edge" unit="mm" required />
          <${NumberField} path="outline.y" label="Lower edge" unit="mm" required />
          <${NumberField} path="outline.width" label="Width" unit="mm" required />
          <${NumberField} path="outline.height" label="Height" unit="mm" required />
        </div>
      <//>
      <${StationTimes} board=${board} />
    </div>
  </div>`;
}

function StationTimes({ board }) {
  const lines = useLoad(() => getAll("lines")).value ?? [];
  const known = lines.flatMap((line) => line.stations ?? []).map((station) => station.id);
  const stations = [...new Set([...known, ...Object.keys(board.station_times ?? {})])];
  if (!stations.length) return null;
  return html`<${More} title="Its own times at the printer and other stations">
    <div class="fields">
      ${stations.map((id) => html`<${NumberField} path=${["station_times", id]} label=${id} unit="s" />`)}
    </div>
  <//>`;
}

export function Placements() {
  const { placements } = useCurrentForm().value;
  const [adding, setAdding] = useState(false);
  const field = (Field, name, label, more) => (row, at) =>
    html`<${Field} path="placements[${at}].${name}" label="${label} of ${row.ref}" ...${more} />`;
  const columns = [
    { title: "Reference", cell: (row) => html`<b>${row.ref}</b>` },
    { title: "Part", look: "grows", cell: field(SearchField, "part", "Part", { resource: "parts", required: true }) },
    { title: "x, y", look: "n roomy", cell: ({ x, y }) => `${number(x, 2)}, ${number(y, 2)}` },
    { title: "Angle", cell: field(NumberField, "rotation", "Angle", { unit: "°", required: true }) },
    { title: "Side", cell: field(SelectField, "side", "Side", { options: ["top", "bottom"], size: "short" }) },
    { title: "Fitted", cell: field(CheckField, "fit", "Fitting") },
  ];
  return html`
    <${Table}
      label="Placements"
      columns=${columns}
      items=${placements}
      keyOf=${(row) => row.ref}
      textOf=${(row) => `${row.ref} ${row.part}`}
      pageSize=${15}
      tools=${html`<${Button} icon="add" onClick=${() => setAdding(true)}>Add a part to the library<//>`}
    />
    <${Faults} path="placements" />
    ${adding && html`<${PartDialog} onClose=${() => setAdding(false)} />`}
  `;
}
