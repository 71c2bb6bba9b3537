// Late orders and shortages, each with its cause.

import { Card } from "../controls/layout.js";
import { Tag } from "../controls/notices.js";
import { Table } from "../controls/tables.js";
import { html } from "../core/html.js";
import { timeText } from "../core/time.js";
import { duration, number, sentence } from "../core/wording.js";
import { momentText } from "./timeline.js";

const columnsFor = (title, orders) => [
  { title, look: "fifth", cell: ({ order }) => html`<b>${order}</b><small>${orders.get(order).board}</small>` },
  { look: "fifth tight", cell: ({ trouble, when }) => html`<b class="bad-text">${trouble}</b><small>${when}</small>` },
  { title: "Cause", cell: ({ cause, why }) => html`${cause && html`<${Tag} tone="bad">${cause}<//>`} ${why}` },
];

export function Troubles({ problem, result: { breakdown } }) {
  const orders = new Map(problem.orders.map((order) => [order.id, order]));
  const late = breakdown.late_orders
    .toSorted((a, b) => b.cost - a.cost)
    .map(({ order, hours_late, cause, explanation }) => ({
      order,
      trouble: `${duration(hours_late * 3600)} late`,
      when: `Due ${timeText(orders.get(order).due)}`,
      cause,
      why: explanation && sentence(explanation),
    }));
  const short = (breakdown.shortages ?? []).map(({ order, part, needed, stock, at }) => ({
    order,
    trouble: `${number(needed - stock)} parts short`,
    when: `From ${momentText(problem, at)}`,
    cause: "stock",
    why: `The plan needs ${number(needed)} of ${part}, and ${number(stock)} are on hand.`,
  }));
  const table = (label, rows) =>
    rows.length > 0 &&
    html`<${Table} label=${label} columns=${columnsFor(label, orders)} items=${rows} pageSize=${3} />`;
  if (!late.length && !short.length) return null;
  return html`<${Card}>${table("Late orders", late)}${table("Shortages", short)}<//>`;
}
