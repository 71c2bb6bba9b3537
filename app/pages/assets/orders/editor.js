// One order, in a dialog.

import { Editor } from "../controls/editor.js";
import { CheckField, ChoicesField, NumberField, SearchField, TextField, TimeField } from "../controls/fields.js";
import { Faults } from "../controls/form.js";
import { Dialog, More } from "../controls/layout.js";
import { Loaded } from "../controls/notices.js";
import { getAll, read, write } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";

/** With no line ticked it may run on any; an empty list would mean on none. */
const store = {
  read,
  write: (resource, order, etag) =>
    write(resource, { ...order, lines: order.lines?.length ? order.lines : null }, etag),
};

const lineIds = (lines, order) => [...new Set([...lines.map(({ id }) => id), ...(order.lines ?? [])])];

/** `onClose` gets the order if it was saved. */
export function OrderDialog({ id, title = id ?? "New order", initial, onClose }) {
  const state = useLoad(() =>
    Promise.all([id ? read("orders", id) : { value: { late_cost_per_hour: 1000, ...initial } }, getAll("lines")]),
  );
  return html`<${Dialog} title=${title} onClose=${() => onClose()}>
    <${Loaded} state=${state}>
      ${([stored, lines]) =>
        html`<${Editor} resource="orders" ...${{ stored, store }} onDone=${onClose}>
          ${(_, isNew) => html`<${Fields} isNew=${isNew} lines=${lineIds(lines, stored.value)} />`}
        <//>`}
    <//>
  <//>`;
}

const Fields = ({ isNew, lines }) => html`
  <div class="fields">
    ${isNew && html`<${TextField} path="id" label="Order number" required />`}
    <${SearchField} resource="boards" path="board" label="Board" format=${(board) => board.id ?? board} required />
    <${NumberField} path="quantity" label="Quantity" hint="Boards, not panels" whole required />
  </div>
  <div class="fields">
    <${TimeField} path="due" label="Due" />
    <${TimeField} path="release" label="Not before" hint="Such as when the bare boards arrive" />
    <${NumberField} path="late_cost_per_hour" label="Cost of an hour late" />
  </div>
  <${More} title="Lines, and what is done">
    <${ChoicesField} path="lines" label="Only on these lines" hint="With none ticked, on any" options=${lines} />
    <${CheckField} path="split" label="Several lines may share it" />
    <div class="fields">
      <${NumberField} path="done.bottom" label="Bottoms done" whole />
      <${NumberField} path="done.top" label="Tops done" whole />
    </div>
    <${Faults} path="done" />
  <//>
`;
