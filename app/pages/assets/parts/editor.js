// One part, in a dialog.

import { Button } from "../controls/buttons.js";
import { Editor } from "../controls/editor.js";
import { CheckField, ListField, NumberField, SelectField, TextField } from "../controls/fields.js";
import { Dialog, More } from "../controls/layout.js";
import { Loaded, Notice } from "../controls/notices.js";
import { read } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { sentence, words } from "../core/wording.js";
import { guessesLeft } from "./guesses.js";

const NEW_PART = { feeder_width: 8, max_feeders: 1 };

export function PartDialog({ id, onClose }) {
  const state = useLoad(async () => (id ? read("parts", id) : { value: NEW_PART }), [id]);
  return html`<${Dialog} title=${id ?? "New part"} onClose=${onClose}>
    <${Loaded} state=${state}>
      ${(stored) =>
        html`<${Editor} resource="parts" stored=${stored} onDone=${onClose}>
          ${(form, isNew) => html`<${Guesses} form=${form} before=${stored.value} /><${Fields} ...${{ form, isNew }} />`}
        <//>`}
    <//>
  <//>`;
}

function Guesses({ form, before }) {
  const reasons = [...new Set(Object.values(guessesLeft(form.value, before)))];
  if (!reasons.length) return null;
  return html`<${Notice} tone="warn">
    ${reasons.map((reason) => html`<p>${sentence(reason)}</p>`)}
    <${Button} look="small" icon="tick" onClick=${() => form.set("guessed", {})}>That is right<//>
  <//>`;
}

function Fields({ form, isNew }) {
  const attributes = Object.entries(form.value.attributes ?? {});
  return html`
    <div class="fields">
      ${isNew && html`<${TextField} path="id" label="Part number or name" size="whole" required />`}
      <${TextField} path="value" label="Value" />
      <${TextField} path="package" label="Package" />
    </div>
    ${
      attributes.length > 0 &&
      html`<p class="soft">
        Its files also say: ${attributes.map(([name, text]) => `${words(name)} ${text}`).join("; ")}
      </p>`
    }
    <div class="fields">
      <${NumberField} path="size" label="Longest side" unit="mm" />
      <${NumberField} path="feeder_width" label="Tape width" unit="mm" />
      <${SelectField}
        path="supply"
        label="Comes in"
        fallback="tape"
        size="short"
        options=${["tape", "stick", "tray"]}
      />
      <${CheckField} path="manual" label="Placed by hand" />
    </div>
    <h3>Stock</h3>
    <div class="fields">
      <${NumberField} path="stock" label="On hand" whole placeholder="Unknown" />
      <${NumberField} path="per_reel" label="On a full reel" whole />
      <${NumberField} path="attrition" label="Lost to mispicks" unit="%" scale=${0.01} min="0" max="100" />
      <${NumberField} path="leader" label="Lost at each loading" whole />
    </div>
    <div class="fields">
      <${NumberField} path="max_feeders" label="Reels on one line" whole />
      <${CheckField}
        path="single_reel"
        label="There is only one reel"
        hint="So none can be kitted while it is in use"
      />
    </div>
    <${More} title="Nozzles, speed and order of placing">
      <div class="fields">
        <${ListField} path="nozzles" label="Nozzles" placeholder="By size" hint="With commas between them" />
        <${NumberField} path="speed" label="Speed" unit="%" scale=${0.01} min="0.0001" max="100" />
        <${NumberField} path="layer" label="Layer" whole hint="Lower ones go first" />
        <${CheckField} path="vision" label="Needs the camera" fallback />
      </div>
    <//>
  `;
}
