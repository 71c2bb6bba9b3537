// Many boards' files at once: pairs them, and shows a review of each board.

import { useRef, useState } from "preact/hooks";
import { Action, Button } from "../controls/buttons.js";
import { DropZone } from "../controls/drop-zone.js";
import { Card, More } from "../controls/layout.js";
import { Table } from "../controls/tables.js";
import { useUnsaved } from "../core/address.js";
import { html } from "../core/html.js";
import { counted } from "../core/wording.js";
import { boardsOf, paired } from "./pairing.js";
import { Review } from "./review.js";

export function BoardsImport({ onStored }) {
  const [rows, setRows] = useState([]);
  const [opened, setOpened] = useState(null);
  const stores = useRef(new Map()).current; // each review's way to store its board
  const boards = boardsOf(rows);
  const isOpen = ({ name }) => boards.length === 1 || opened === name;
  const drop = (name) => setRows((rows) => rows.filter((row) => row.board !== name));
  useUnsaved(rows.length > 0);

  async function storeAll() {
    for (const { name } of boards) await stores.get(name)();
  }

  const actions = html`
    <${Button} onClick=${() => setRows([])}>Clear<//>
    ${boards.length > 1 && html`<${Action} look="primary" run=${storeAll}>Store all<//>`}
  `;
  return html`
    <${DropZone}
      label="Drop placement files and BOMs"
      about="From KiCad, Altium, Eagle and others. Many boards at once, or whole folders."
      multiple
      compact=${rows.length > 0}
      onFiles=${(files) => setRows(paired(rows, files))}
    />
    ${
      rows.length > 0 &&
      html`<${Card}
        title="${counted(boards.length, "board")} to review"
        about="Nothing is stored until you say so."
        actions=${actions}
      >
        <${More} title="Which file belongs to which board" open=${boards.some((board) => !board.files.length)}>
          <${Files} rows=${rows} setRows=${setRows} />
        <//>
        <div>
          ${boards.map(
            (board) =>
              html`<${Review}
                key=${board.name}
                ...${board}
                open=${isOpen(board)}
                onToggle=${boards.length > 1 && (() => setOpened(isOpen(board) ? null : board.name))}
                offerStore=${(store) => stores.set(board.name, store)}
                onStored=${() => (drop(board.name), onStored())}
                onDiscard=${() => drop(board.name)}
              />`,
          )}
        </div>
      <//>`
    }
  `;
}

function Files({ rows, setRows }) {
  const change = (at, field) => (event) =>
    setRows(rows.with(at, { ...rows[at], [field]: event.target.value.trim() || rows[at][field] }));
  const role = (row, at) =>
    html`<select aria-label="What ${row.file.name} is" value=${row.role} onChange=${change(at, "role")}>
      <option value="file">Placement file</option>
      <option value="bom">BOM</option>
    </select>`;
  const board = (row, at) =>
    html`<input aria-label="Board of ${row.file.name}" value=${row.board} onChange=${change(at, "board")} />`;
  const remove = (row, at) =>
    html`<${Button}
      look="quiet"
      icon="remove"
      aria-label="Leave out ${row.file.name}"
      onClick=${() => setRows(rows.toSpliced(at, 1))}
    />`;
  const columns = [
    { title: "File", cell: (row) => row.file.name },
    { title: "Is a", cell: role },
    { title: "Of the board", cell: board },
    { look: "end", cell: remove },
  ];
  return html`<${Table} label="Files" columns=${columns} items=${rows} keyOf=${(row) => row.file.name} />`;
}
