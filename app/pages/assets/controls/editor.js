// A form for one stored object. If someone else saved it meanwhile, both edits are joined and shown, and none is lost.

import { useEffect, useState } from "preact/hooks";
import { Refusal, orNull, read, refusalAt, write } from "../core/api.js";
import { html } from "../core/html.js";
import { merge, same } from "../core/merge.js";
import { own, pathText } from "../core/paths.js";
import { listing, valueText, words } from "../core/wording.js";
import { Delete } from "./buttons.js";
import { Form, Submit, useForm } from "./form.js";
import { Notice, toast } from "./notices.js";

/**
 * `stored` is `{value, etag}`, and has no `etag` for a new object. `children(form, isNew)` draws the fields.
 * `store` reads and writes, for an object that is edited in another shape than it is stored in.
 */
export function Editor({ resource, stored, store = { read, write }, onDone, sticky, children }) {
  const [base, setBase] = useState(stored);
  const [news, setNews] = useState(null);
  const form = useForm(stored.value);
  const isNew = !stored.etag;
  useEffect(() => void (isNew && form.element.current.elements[0].focus()), []);

  async function save(mine) {
    setNews(null);
    const saved = await store.write(resource, mine, base.etag).catch((error) => {
      if (error.status !== 412) throw error;
      if (isNew) throw refusalAt("id", `“${mine.id}” exists already. Choose another name.`);
      return joinTheirs(mine);
    });
    toast(`Saved ${mine.id}`);
    onDone(saved.value);
  }

  async function joinTheirs(mine) {
    const theirs = await store.read(resource, mine.id).catch(orNull);
    setBase(theirs ?? { value: base.value });
    if (!theirs) throw new Refusal("Someone else deleted this while you were editing. Save again to bring it back.");
    const { value, clashes } = merge(base.value, mine, theirs.value);
    const changed = Object.keys(theirs.value).filter((key) => !same(own(base.value, key), theirs.value[key]));
    form.setValue(value);
    setNews(`Someone else changed this while you were editing: ${listing(changed.map(words))}.`);
    throw new Refusal("Nothing is saved yet.", 412, clashes.map(faultOf));
  }

  return html`<${Form} form=${form} onSubmit=${save} unsaved=${!same(form.value, base.value)}>
    ${children(form, isNew)}
    ${
      news &&
      html`<${Notice} tone="warn">
        <b>${news}</b> The form now holds their changes and yours. Check it, and save again.
      <//>`
    }
    <${Submit} label="Save" sticky=${sticky}>
      ${base.etag && html`<${Delete} resource=${resource} id=${base.value.id} etag=${base.etag} onDone=${onDone} />`}
    <//>
  <//>`;
}

const faultOf = (clash) => ({
  path: pathText(clash.steps),
  message: `They entered ${valueText(clash.theirs)}.`,
  clash,
});
