// Reading an uploaded file: a dry run first, and the settings for files that do not speak for themselves.

import { useRef, useState } from "preact/hooks";
import { html } from "../core/html.js";
import { same } from "../core/merge.js";
import { SelectField, TextField } from "./fields.js";
import { Rows } from "./tables.js";

/** Gives what `load` found, for as long as the upload and the settings are those that it read, and a way to read. */
export function useDryRun(upload, settings, load) {
  const [last, setLast] = useState(null);
  const started = useRef(0);
  async function read() {
    const turn = ++started.current;
    const found = await load();
    if (turn === started.current) setLast({ upload, settings, found });
  }
  return [last && last.upload === upload && same(last.settings, settings) && last.found, read];
}

export const EncodingField = () =>
  html`<${TextField} path="encoding" label="Character set" placeholder="Detect" hint="Such as gbk or cp1251" />`;

/** `fields` maps the API's names to the planner's. */
export function ColumnsField({ path, adds = "Name a column", fields }) {
  const options = Object.entries(fields);
  const header = (row) => html`<${TextField} path="${row}.header" label="Heading or number" required />`;
  const field = (row) => html`<${SelectField} path="${row}.field" label="Holds" options=${options} />`;
  return html`<${Rows}
    path=${path}
    label="Columns"
    adds=${adds}
    blank=${() => ({ field: options[0][0] })}
    columns=${[
      { title: "The column with this heading or number", cell: header },
      { title: "Holds", cell: field },
    ]}
  />`;
}

/** A `ColumnsField`'s rows, as the API takes them. */
export const columnMap = (rows) =>
  rows?.length
    ? Object.fromEntries(rows.map(({ field, header }) => [field, /^\d+$/.test(header) ? Number(header) : header]))
    : null;
