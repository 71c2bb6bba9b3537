// The part library.

import { useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { Card, Page } from "../controls/layout.js";
import { Tag } from "../controls/notices.js";
import { StoredTable } from "../controls/tables.js";
import { html } from "../core/html.js";
import { number } from "../core/wording.js";
import { PartDialog } from "./editor.js";
import { GuessTags } from "./guesses.js";
import { PartsImport } from "./import.js";

export function PartsPage() {
  const [dialog, setDialog] = useState(null);
  const [version, setVersion] = useState(0);
  const close = () => (setDialog(null), setVersion(version + 1));
  const actions = html`
    <${Button} icon="upload" onClick=${() => setDialog("import")}>Import parts or stock<//>
    <${Button} icon="add" onClick=${() => setDialog("new")}>Add a part<//>
  `;
  return html`<${Page} title="Parts" about="Boards that name the same part share its reel." actions=${actions}>
    <${Card}><${PartsTable} version=${version} /><//>
    ${dialog === "new" && html`<${PartDialog} onClose=${close} />`}
    ${dialog === "import" && html`<${PartsImport} onClose=${close} />`}
  <//>`;
}

/** The library's parts, or those of one stored board. */
export function PartsTable({ board, version = 0 }) {
  const [guessed, setGuessed] = useState(false);
  const [edited, setEdited] = useState(null);
  const [edits, setEdits] = useState(0);
  const name = (part) =>
    html`<button type="button" class="link" onClick=${() => setEdited(part.id)}>${part.id}</button>`;
  const notes = (part) => html`
    ${part.manual && html`<${Tag}>by hand<//>`} ${part.single_reel && html`<${Tag}>one reel<//>`}
    <${GuessTags} guessed=${part.guessed} />
  `;
  const columns = [
    { title: "Part", cell: name },
    { title: "Value", look: "roomy", cell: (part) => part.value },
    { title: "Package", cell: (part) => part.package },
    { title: "Size", look: "n", cell: (part) => part.size != null && `${number(part.size, 2)} mm` },
    { title: "Tape", look: "n", cell: (part) => `${number(part.feeder_width, 1)} mm` },
    { title: "Stock", look: "n", cell: (part) => part.stock != null && number(part.stock) },
    { cell: notes },
  ];
  const tools = html`<label class="chip">
    <input type="checkbox" checked=${guessed} onChange=${() => setGuessed(!guessed)} />Only with guesses
  </label>`;
  return html`
    <${StoredTable}
      label="Parts"
      resource="parts"
      filters=${{ board, guessed: guessed || null }}
      version=${version + edits}
      empty=${guessed ? "No guess is left to check." : "No parts yet. They come in with your boards."}
      ...${{ columns, tools }}
    />
    ${edited && html`<${PartDialog} id=${edited} onClose=${() => (setEdited(null), setEdits(edits + 1))} />`}
  `;
}
