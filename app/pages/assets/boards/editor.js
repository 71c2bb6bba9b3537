// A stored board.

import { Editor } from "../controls/editor.js";
import { Card, Page } from "../controls/layout.js";
import { Loaded } from "../controls/notices.js";
import { go, link } from "../core/address.js";
import { access } from "../core/access.js";
import { getAll, read, write } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { OneSide } from "../jobs/one-side.js";
import { PartsTable } from "../parts/list.js";
import { BoardFields, Placements } from "./fields.js";
import { checkParts } from "./storing.js";

export function BoardPage({ id }) {
  const state = useLoad(() => Promise.all([read("boards", id), getAll("parts", { board: id })]));
  return html`<${Page} title=${id} above=${{ text: "Boards", href: link("boards") }}>
    <${Loaded} state=${state}>${([stored, parts]) => html`<${Board} stored=${stored} parts=${parts} />`}<//>
  <//>`;
}

function Board({ stored, parts }) {
  async function checkedWrite(resource, board, etag) {
    await checkParts(
      board,
      stored.value.placements.filter((row) => row.fit).map((row) => row.part),
    );
    return write(resource, board, etag);
  }
  return html`
    <${Editor}
      resource="boards"
      stored=${stored}
      store=${{ read, write: checkedWrite }}
      sticky
      onDone=${() => go("boards")}
    >
      ${() => html`
        <${Card}><${BoardFields} parts=${parts} /><//>
        <${Card} title="Placements"><${Placements} /><//>
      `}
    <//>
    <${Card} title="Its parts"><${PartsTable} board=${stored.value.id} /><//>
    ${
      !access.read_only &&
      html`<${Card} title="Plan one side on one machine" about="The board as it is stored.">
        <${OneSide} board=${stored.value} />
      <//>`
    }
  `;
}
