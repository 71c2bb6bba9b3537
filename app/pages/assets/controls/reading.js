// The settings with which a table is read, for the files that do not speak for themselves.

import { html } from "../core/html.js";
import { SelectField, TextField } from "./fields.js";
import { Rows } from "./tables.js";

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
