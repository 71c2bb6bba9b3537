// How many boards of an order are done, side by side.

import { useLayoutEffect, useRef } from "preact/hooks";
import { NumberField } from "../controls/fields.js";
import { Faults, Form, FormFailure, useForm } from "../controls/form.js";
import { toast } from "../controls/notices.js";
import { getAll, refusalAt, update } from "../core/api.js";
import { html } from "../core/html.js";
import { same } from "../core/merge.js";
import { stepsOf } from "../core/paths.js";

export const SIDES = ["bottom", "top"];

/** Another program may have stored an order with a board of its own, in place of a stored board's id. */
export const boardName = (order) => order.board.id ?? order.board;

/** For each stored board, the sides that have work. */
export async function loadSides() {
  const sidesOf = ({ fitted }) => (fitted.bottom || fitted.top ? SIDES.filter((side) => fitted[side]) : ["top"]);
  return new Map((await getAll("boards")).map((board) => [board.id, sidesOf(board)]));
}

export const DoneFields = ({ path, order, sides }) =>
  html`<div class="done">
    ${sides.map(
      (side) =>
        html`<${NumberField}
          path=${[...stepsOf(path), side]}
          label="${side === "top" ? "Tops" : "Bottoms"} done of ${order.id}"
          unit=${side}
          whole
          required
          min="0"
          max=${order.quantity}
        />`,
    )}
    <${Faults} path=${path} />
  </div>`;

/**
 * Stores the counts, unless someone else has entered others since `seen.done` was read. Then it says so and updates
 * `seen`, so that a second try goes through.
 */
export const storeDone = (seen, done) =>
  update("orders", seen.id, (stored) => {
    const isContested = !same(stored.done, seen.done) && !same(stored.done, done);
    seen.done = stored.done;
    if (!isContested) return { ...stored, done };
    const theirs = SIDES.map((side) => `${stored.done[side]} ${side}`).join(" and ");
    throw refusalAt("done", `Someone else has just entered ${theirs}. Correct yours, or save again to keep it.`);
  });

export function DoneForm({ order, sides, onSaved }) {
  const form = useForm({ done: order.done });
  const seen = useRef({ id: order.id, done: order.done }).current;
  const unsaved = !same(form.value.done, seen.done);
  useLayoutEffect(() => {
    if (unsaved) return;
    seen.done = order.done;
    form.setValue({ done: order.done });
  }, [order]);

  async function save({ done }) {
    seen.done = (await storeDone(seen, done)).done;
    toast(`Saved ${order.id}`);
    onSaved();
  }

  return html`<${Form} form=${form} onSubmit=${save} unsaved=${unsaved}>
    <div class="done">
      <${DoneFields} path="done" order=${order} sides=${sides} />
      <button class="primary small ${unsaved ? "" : "unseen"}" disabled=${form.busy}>Save</button>
    </div>
    <${FormFailure} />
  <//>`;
}
