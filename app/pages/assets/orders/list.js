// The orders, with a place to enter what is done.

import { useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { Card, Page } from "../controls/layout.js";
import { Loaded, Tag } from "../controls/notices.js";
import { StoredTable, Table } from "../controls/tables.js";
import { link } from "../core/address.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { timeText } from "../core/time.js";
import { number } from "../core/wording.js";
import { DoneForm, SIDES, boardName, loadSides } from "./done.js";
import { OrderDialog } from "./editor.js";
import { OrdersImport } from "./import.js";

const dueAt = (order) => (order.due ? Date.parse(order.due) : Number.MAX_SAFE_INTEGER);

const soonestFirst = (orders) => orders.toSorted((a, b) => dueAt(a) - dueAt(b));

function boardCell({ board }, sides) {
  if (sides.has(board)) return html`<a class="plain" href=${link("board", board)}>${board}</a>`;
  return board.id ?? html`${board} <${Tag} tone="bad">no such board<//>`;
}

export function OrdersPage() {
  const [version, setVersion] = useState(0);
  const [edited, setEdited] = useState(null);
  const [open, setOpen] = useState(true);
  const reload = () => setVersion((count) => count + 1);
  const state = useLoad(
    () => Promise.all([getAll("orders", { open: true }).then(soonestFirst), loadSides()]),
    [version],
  );

  const columnsFor = (sides) => [
    {
      title: "Order",
      look: "tight",
      cell: ({ id }) => html`<button class="link" onClick=${() => setEdited({ id })}>${id}</button>`,
    },
    { title: "Board", cell: (order) => boardCell(order, sides) },
    { title: "Quantity", look: "n", cell: (order) => number(order.quantity) },
    { title: "Due", cell: (order) => order.due && timeText(order.due) },
    {
      title: "Done",
      cell: (order) => html`<${DoneForm} order=${order} sides=${sides.get(order.board) ?? SIDES} onSaved=${reload} />`,
    },
  ];
  const tools = html`<div class="segments">
    <button aria-pressed=${open} onClick=${() => setOpen(true)}>
      Open <small>${state.value && number(state.value[0].length)}</small>
    </button>
    <button aria-pressed=${!open} onClick=${() => setOpen(false)}>Finished</button>
  </div>`;
  const table = ([orders, sides]) => {
    const shared = { label: "Orders", columns: columnsFor(sides), tools };
    return open
      ? html`<${Table}
          ...${shared}
          items=${orders}
          textOf=${(order) => `${order.id} ${boardName(order)}`}
          empty="No open orders."
        />`
      : html`<${StoredTable}
          ...${shared}
          resource="orders"
          filters=${{ open }}
          version=${version}
          empty="None yet."
        />`;
  };

  const actions = html`<${Button} look="primary" icon="add" onClick=${() => setEdited({})}>Add an order<//>`;
  return html`<${Page} title="Orders" about="What to build, by when, and how far it has come." actions=${actions}>
    <${OrdersImport} onStored=${reload} />
    <${Card}><${Loaded} state=${state}>${table}<//><//>
    ${edited && html`<${OrderDialog} id=${edited.id} onClose=${() => (setEdited(null), reload())} />`}
  <//>`;
}
