// Tables. A column is `{title, cell(item, index), look?}`. None draws more than a page of rows.

import { useMemo, useState } from "preact/hooks";
import { get, withQuery } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad, useSettled } from "../core/loading.js";
import { number } from "../core/wording.js";
import { Button } from "./buttons.js";
import { Faults, useCurrentForm } from "./form.js";
import { Loaded } from "./notices.js";

const PAGE_SIZE = 50;

/** `rows` are pairs of an index and an item. */
const Grid = ({ label, columns, rows, keyOf = (item) => item.id }) =>
  html`<div class="scrolls">
    <table aria-label=${label}>
      <thead>
        <tr>
          ${columns.map(({ title, look }) => html`<th class=${look}>${title}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          ([index, item]) =>
            html`<tr key=${keyOf(item) ?? index}>
              ${columns.map(({ cell, look }) => html`<td class=${look}>${cell(item, index)}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;

const Search = ({ label, onInput }) =>
  html`<input
    type="search"
    placeholder=${label}
    aria-label=${label}
    onInput=${({ target }) => onInput(target.value.trim())}
    onKeyDown=${(event) => event.key === "Enter" && event.preventDefault()}
  />`;

const Pager = ({ back, on, children }) =>
  (back || on) &&
  html`<div class="pager">
    <span class="soft">${children}</span>
    <button type="button" class="small" disabled=${!back} onClick=${back}>Previous</button>
    <button type="button" class="small" disabled=${!on} onClick=${on}>Next</button>
  </div>`;

const Empty = ({ children }) => children && html`<p class="empty">${children}</p>`;

/** Items that are all at hand. With `textOf`, a search looks in what that gives for each. */
export function Table({ label, columns, items, textOf, empty, tools, keyOf, pageSize = PAGE_SIZE }) {
  const [q, setQ] = useState("");
  const [wanted, setPage] = useState(0);
  // Not on each edit: a row must not vanish while it is typed in.
  const matches = useMemo(
    () => q && new Set([...items.keys()].filter((at) => textOf(items[at]).toLowerCase().includes(q.toLowerCase()))),
    [q, items.length],
  );
  const rows = [...items.entries()].filter(([at]) => !matches || matches.has(at));
  const page = Math.max(0, Math.min(wanted, Math.ceil(rows.length / pageSize) - 1));
  const [first, end] = [page * pageSize, Math.min((page + 1) * pageSize, rows.length)];
  const searchable = textOf && (q || items.length > 10);
  return html`
    ${
      (searchable || tools) &&
      html`<div class="tools">
        ${searchable && html`<${Search} label="Search ${label.toLowerCase()}" onInput=${(q) => (setQ(q), setPage(0))} />`}
        ${tools}
      </div>`
    }
    ${
      rows.length
        ? html`<${Grid} ...${{ label, columns, keyOf }} rows=${rows.slice(first, end)} />`
        : html`<${Empty}>${q ? "Nothing matches." : empty}<//>`
    }
    <${Pager} back=${page > 0 && (() => setPage(page - 1))} on=${end < rows.length && (() => setPage(page + 1))}>
      ${number(first + 1)} to ${number(end)} of ${number(rows.length)}
    <//>
  `;
}

/** A stored list, which the service searches and pages. A new `version` loads it again, as does `again`. */
export function StoredTable({ label, resource, filters, columns, empty, tools, version, again, searchable = true }) {
  const [typed, setTyped] = useState("");
  const query = { ...filters, q: useSettled(typed), limit: PAGE_SIZE };
  const list = withQuery(resource, query);
  const [paging, setPaging] = useState({});
  const cursors = paging.list === list ? paging.cursors : [];
  const turn = (cursors) => () => setPaging({ list, cursors });
  const path = withQuery(resource, { ...query, cursor: cursors.at(-1) });
  const state = useLoad(async () => ({ path, ...(await get(path)) }), [path, version], again);
  return html`
    <div class="tools">
      ${searchable && html`<${Search} label="Search ${label.toLowerCase()}" onInput=${setTyped} />`}${tools}
    </div>
    <${Loaded} state=${state}>
      ${({ items, next_cursor, path: shown }) => html`
        ${
          items.length
            ? html`<${Grid} label=${label} columns=${columns} rows=${[...items.entries()]} />`
            : html`<${Empty}>${query.q ? "Nothing matches." : empty}<//>`
        }
        <${Pager}
          back=${cursors.length > 0 && turn(cursors.slice(0, -1))}
          on=${next_cursor && turn(shown === path ? [...cursors, next_cursor] : cursors)}
        >
          Page ${cursors.length + 1}
        <//>
      `}
    <//>
  `;
}

/** A list in a form, with rows to add and remove. Here a column's `cell` takes the row's path. */
export function Rows({ path, label, columns, adds, blank, empty }) {
  const form = useCurrentForm();
  const rows = form.get(path) ?? [];
  const remove = (at) =>
    html`<${Button}
      look="quiet"
      icon="remove"
      aria-label="Remove row ${at + 1}"
      onClick=${() => form.set(path, rows.toSpliced(at, 1))}
    />`;
  const cells = [
    ...columns.map((column) => ({ ...column, cell: (row, at) => column.cell(`${path}[${at}]`, row) })),
    { look: "end", cell: (_, at) => remove(at) },
  ];
  return html`<div class="rows">
    ${
      rows.length
        ? html`<${Grid} label=${label} columns=${cells} rows=${[...rows.entries()]} keyOf=${() => null} />`
        : empty && html`<p class="soft">${empty}</p>`
    }
    <${Faults} path=${path} />
    <${Button} look="small" icon="add" onClick=${() => form.set(path, [...rows, blank(rows.at(-1))])}>${adds}<//>
  </div>`;
}
