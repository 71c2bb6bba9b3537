// What a replan changed: new orders, runs on another line or in another place, and orders that end at another time.

import { Card } from "../controls/layout.js";
import { Loaded, Tag } from "../controls/notices.js";
import { Table } from "../controls/tables.js";
import { link } from "../core/address.js";
import { get, orNull } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { timeText } from "../core/time.js";
import { capital, duration } from "../core/wording.js";

const NOTICED_SECONDS = 15 * 60;

const moveText = ({ side, from_line, to_line, from_position, to_position }) =>
  from_line === to_line
    ? `${capital(side)}: from place ${from_position} to ${to_position} on ${to_line}`
    : `${capital(side)}: from ${from_line} to ${to_line}`;

function change({ isNew, moves }) {
  if (isNew) return html`<${Tag} tone="info">new<//>`;
  return moves.length
    ? moves.map((move) => html`<div>${moveText(move)}</div>`)
    : html`<span class="soft">Keeps its place</span>`;
}

function shift({ later }) {
  const [look, word] = later > 0 ? ["bad-text", "later"] : ["good-text", "sooner"];
  return Math.abs(later) >= 60 && html`<span class=${look}>${duration(Math.abs(later))} ${word}</span>`;
}

const COLUMNS = [
  { title: "Order", cell: ({ order }) => html`<b>${order}</b>` },
  { title: "Change", cell: change },
  { title: "Now ends", look: "tight", cell: ({ now }) => now.ends_at && timeText(now.ends_at) },
  { look: "n", cell: shift },
];

export function Moved({ job, result: { breakdown } }) {
  const state = useLoad(() => get(`comparisons?job=${job.parent}&job=${job.id}`).catch(orNull));
  if (state.value === null) return null; // the plan before has been deleted
  const movesOf = Map.groupBy(breakdown.moved ?? [], (move) => move.order);
  const hasRuns = new Set(breakdown.runs.map((run) => run.order));
  const rowsOf = ({ orders }) =>
    orders
      .filter(({ order }) => hasRuns.has(order))
      .map(({ order, ends: [before, now] }) => ({
        order,
        now,
        isNew: !before,
        moves: movesOf.get(order) ?? [],
        later: before?.ends_at ? (Date.parse(now.ends_at) - Date.parse(before.ends_at)) / 1000 : 0,
      }))
      .filter(({ isNew, moves, later }) => isNew || moves.length || Math.abs(later) >= NOTICED_SECONDS)
      .sort((a, b) => b.isNew - a.isNew || b.moves.length - a.moves.length || b.later - a.later);
  const table = (comparison) =>
    html`<${Table}
      label="What moved"
      columns=${COLUMNS}
      items=${rowsOf(comparison)}
      pageSize=${10}
      empty="Nothing has moved."
    />`;
  const actions = html`<a class="button" href=${link("plan", job.parent)}>The plan before</a>`;
  return html`<${Card} title="What moved" actions=${actions}>
    <${Loaded} state=${state}>${table}<//>
  <//>`;
}
