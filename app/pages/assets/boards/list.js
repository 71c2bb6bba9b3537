// The stored boards, under the place to drop new ones.

import { useState } from "preact/hooks";
import { Card, Page } from "../controls/layout.js";
import { StoredTable } from "../controls/tables.js";
import { link } from "../core/address.js";
import { html } from "../core/html.js";
import { number } from "../core/wording.js";
import { BoardsImport } from "./import.js";

const fitted = (side) => (board) => (board.fitted[side] ? number(board.fitted[side]) : "–");

const COLUMNS = [
  { title: "Board", cell: (board) => html`<a href=${link("board", board.id)}>${board.id}</a>` },
  { title: "Parts on top", look: "n", cell: fitted("top") },
  { title: "On the bottom", look: "n", cell: fitted("bottom") },
  { title: "Panel", cell: ({ panel }) => (panel ? `${panel.columns} × ${panel.rows}` : "Single") },
  { title: "Process", cell: (board) => board.process },
];

export function BoardsPage() {
  const [version, setVersion] = useState(0);
  return html`<${Page} title="Boards" about="What you build: each part, and where it goes.">
    <${BoardsImport} onStored=${() => setVersion((count) => count + 1)} />
    <${Card} title="Stored boards">
      <${StoredTable} label="Boards" resource="boards" columns=${COLUMNS} version=${version} empty="No boards yet." />
    <//>
  <//>`;
}
