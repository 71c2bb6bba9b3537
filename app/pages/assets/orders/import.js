// An ERP's export of orders: read it, match its products to boards, store.

import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { DropZone } from "../controls/drop-zone.js";
import { SearchField, SelectField } from "../controls/fields.js";
import { Form, Submit, useForm } from "../controls/form.js";
import { Card, More } from "../controls/layout.js";
import { Tag, Warnings, toast } from "../controls/notices.js";
import { ColumnsField, EncodingField, columnMap, useDryRun } from "../controls/reading.js";
import { Table } from "../controls/tables.js";
import { refusalAt, upload } from "../core/api.js";
import { html } from "../core/html.js";
import { own, pathText } from "../core/paths.js";
import { timeText, timeZone } from "../core/time.js";
import { counted, listing, number } from "../core/wording.js";
import { loadSides } from "./done.js";

const FIELDS = {
  id: "Order number",
  board: "Product",
  quantity: "Quantity",
  due: "Due date",
  release: "Earliest start",
};
const DATE_ORDERS = [
  [undefined, "Detect"],
  ["dmy", "Day first"],
  ["mdy", "Month first"],
  ["ymd", "Year first"],
];

/** The table of matches says these better. */
const ABOUT_MATCHES = /^these (boards are not stored yet|stored orders keep their boards)/;

export function OrdersImport({ onStored }) {
  const [file, setFile] = useState(null);
  if (file) return html`<${Review} file=${file} onClose=${() => setFile(null)} onStored=${onStored} />`;
  return html`<${DropZone}
    label="Drop your ERP's export"
    about="CSV or a workbook, with an order on each row. Known orders are brought up to date."
    compact
    onFiles=${([file]) => setFile(file)}
  />`;
}

function Review({ file, onClose, onStored }) {
  const form = useForm({});
  const { boards: matches, ...settings } = form.value;
  const send = (more) =>
    upload("orders/import", { ...settings, columns: columnMap(settings.columns), timezone: timeZone(), file, ...more });

  const [reading, preview] = useDryRun(file, settings, async () => {
    const [answer, boards] = await Promise.all([send(), loadSides()]);
    const orders = answer.orders.map((order) => ({ ...order, product: answer.products[order.id] }));
    const unmatched = Map.groupBy(
      orders.filter(({ product }) => !boards.has(product)),
      (order) => order.product,
    );
    form.set("boards", { ...earlierMatches(unmatched), ...matches });
    return { ...answer, orders, boards, products: [...unmatched.keys()] };
  });
  useEffect(() => void form.attempt(preview), [settings.date_order]);

  const boardOf = (product) => (reading.boards.has(product) ? product : (own(matches, product) ?? null));
  const count = reading && reading.orders.filter((order) => boardOf(order.product)).length;

  const closed = reading && listing(reading.closed);

  async function store() {
    const unknown = reading.products.find((product) => boardOf(product) && !reading.boards.has(boardOf(product)));
    if (unknown) throw refusalAt(pathText(["boards", unknown]), "There is no board of this name.");
    const boards = Object.fromEntries(reading.products.map((product) => [product, boardOf(product)]));
    toast(`Stored ${counted((await send({ boards, store: true })).orders.length, "order")}`);
    onClose();
    onStored();
  }

  return html`<${Card} title="Orders in ${file.name}" about="Nothing is stored until you say so.">
    <${Form} form=${form} onSubmit=${reading ? store : preview} unsaved>
      <${More} title="Change how the file is read" open=${Boolean(form.error && !reading)}>
        <div class="fields">
          <${SelectField} path="date_order" label="Dates" options=${DATE_ORDERS} /><${EncodingField} />
        </div>
        <${ColumnsField} path="columns" fields=${FIELDS} />
      <//>
      ${
        reading &&
        html`
          <${Warnings} warnings=${reading.warnings.filter((warning) => !ABOUT_MATCHES.test(warning))} />
          <${Matches} form=${form} reading=${reading} />
          <${Preview} orders=${reading.orders} boardOf=${boardOf} />
          ${closed && html`<p class="soft">Done or cancelled, says the file: ${closed}.</p>`}
        `
      }
      <${Submit} label=${reading ? `Store ${counted(count, "order")}` : "Read the file"}>
        <${Button} onClick=${onClose}>Discard<//>
      <//>
    <//>
  <//>`;
}

/** An order that is stored already comes with its board. Where those of a product agree, that is the match. */
function earlierMatches(ordersByProduct) {
  const boardsOf = (orders) =>
    new Set(orders.filter(({ board, product }) => board !== product).map(({ board }) => board));
  const matches = [...ordersByProduct].map(([product, orders]) => [product, ...boardsOf(orders)]);
  return Object.fromEntries(matches.filter((match) => match.length === 2));
}

const bare = (name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** The board with the longest name that lies within the product's. It is only offered: revisions differ by a letter. */
const likelyBoard = (product, boards) =>
  [...boards.keys()]
    .filter((id) => bare(id) && bare(product).includes(bare(id)))
    .sort((a, b) => b.length - a.length)[0];

function Matches({ form, reading: { products, boards } }) {
  if (!products.length) return null;
  const field = (product) =>
    html`<${SearchField}
      resource="boards"
      path=${["boards", product]}
      label="Board for ${product}"
      placeholder="Leave out"
    />`;
  function offer(product) {
    const board = !form.get(["boards", product]) && likelyBoard(product, boards);
    return (
      board && html`<${Button} look="small" onClick=${() => form.set(["boards", product], board)}>Use ${board}<//>`
    );
  }
  const columns = [
    { title: "Product in the file", cell: (product) => html`<b>${product}</b>` },
    { title: "Is the board", cell: field },
    { look: "end", cell: offer },
  ];
  return html`<div class="inset stack">
    <div>
      <h3>Match products to boards</h3>
      <p class="soft">Orders for a product without a board are left out.</p>
    </div>
    <${Table} label="Products" columns=${columns} items=${products} keyOf=${String} pageSize=${15} />
  </div>`;
}

function Preview({ orders, boardOf }) {
  const columns = [
    { title: "Order", cell: (order) => order.id },
    { title: "Board", cell: ({ product }) => boardOf(product) ?? html`${product} <${Tag} tone="warn">left out<//>` },
    { title: "To build", look: "n", cell: (order) => number(order.quantity) },
    { title: "Due", cell: (order) => order.due && timeText(order.due) },
  ];
  return html`<${Table}
    label="Orders in the file"
    columns=${columns}
    items=${orders}
    pageSize=${10}
    empty="It has no open order."
  />`;
}
