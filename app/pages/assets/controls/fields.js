// The fields of a form. Each takes the `path` of its value and a `label`; left blank, its value is undefined.

import { useId, useState } from "preact/hooks";
import { access } from "../core/access.js";
import { get, withQuery } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad, useSettled } from "../core/loading.js";
import { pathText } from "../core/paths.js";
import { fromLocal, rfc3339, toLocal } from "../core/time.js";
import { Faults, useCurrentForm } from "./form.js";

const SUGGESTIONS = 20;

/** `children(attributes, value, set)` draws the control. `fallback` is the API's default for a missing value. */
function Field({ path, label, hint, unit, size = "", fallback, children, ...rest }) {
  const form = useCurrentForm();
  const id = useId();
  const name = pathText(path);
  const attributes = {
    id,
    name,
    disabled: access.read_only,
    "aria-invalid": form.faults.some((fault) => fault.place === name),
    "aria-describedby": `${id}-faults`,
    ...rest,
  };
  return html`<div class="field ${size}">
    <label for=${id}>${label}</label>
    <div class="control">
      ${children(attributes, form.get(path) ?? fallback, (value) => form.set(path, value))}
      ${unit && html`<span class="unit">${unit}</span>`}
    </div>
    <${Faults} path=${path} id="${id}-faults" />
    ${hint && html`<small>${hint}</small>`}
  </div>`;
}

/** Keeps what was typed for as long as it means the value, so that "1.0" can become "1.05". */
function Typed({ value, set, parse, format, ...attributes }) {
  const [typed, setTyped] = useState(null);
  const text = typed && Object.is(typed.value, value) ? typed.text : value == null ? "" : format(value);
  function take({ target }) {
    const next = target.value === "" ? undefined : parse(target.value);
    setTyped({ text: target.value, value: next });
    set(next);
  }
  return html`<input autocomplete="off" value=${text} onInput=${take} ...${attributes} />`;
}

export const TextField = ({ parse = String, format = String, ...props }) =>
  html`<${Field} ...${props}>
    ${(attributes, value, set) => html`<${Typed} ...${{ ...attributes, value, set, parse, format }} />`}
  <//>`;

/** `scale` is the API's units in one of the field's, such as 60 for minutes. */
export const NumberField = ({ scale = 1, whole, size = "short", ...props }) =>
  html`<${TextField}
    type="number"
    step=${whole ? 1 : "any"}
    size=${size}
    parse=${(text) => Number((text * scale).toPrecision(12))}
    format=${(value) => String(Number((value / scale).toFixed(4)))}
    ...${props}
  />`;

export const MinutesField = (props) => html`<${NumberField} scale=${60} unit="min" min="0" ...${props} />`;

export const TimeField = ({ zone, ...props }) =>
  html`<${TextField}
    type="datetime-local"
    min="2000-01-01T00:00"
    max="2199-12-31T23:59"
    size="time"
    parse=${(text) => (/^2\d{3}-/.test(text) ? rfc3339(fromLocal(text, zone)) : undefined)}
    format=${(value) => toLocal(value, zone)}
    ...${props}
  />`;

/** Names set apart by commas. */
export const ListField = (props) =>
  html`<${TextField}
    parse=${(text) =>
      text
        .split(",")
        .map((name) => name.trim())
        .filter(Boolean)}
    format=${(names) => names.join(", ")}
    ...${props}
  />`;

const pairs = (options) => options.map((option) => (Array.isArray(option) ? option : [option, option]));

/** `options` are values, or pairs of a value and its text. */
export function SelectField({ options, ...props }) {
  const all = pairs(options);
  return html`<${Field} ...${props}>
    ${(attributes, value, set) =>
      html`<select
        ...${attributes}
        value=${String(value ?? "")}
        onChange=${({ target }) => set(all[target.selectedIndex][0])}
      >
        ${all.map(([option, text]) => html`<option value=${String(option ?? "")}>${text}</option>`)}
      </select>`}
  <//>`;
}

export const CheckField = (props) =>
  html`<${Field} size="check" ...${props}>
    ${(attributes, value, set) =>
      html`<input type="checkbox" ...${attributes} checked=${!!value} onChange=${() => set(!value)} />`}
  <//>`;

/** Any number of the `options`, as a list in their order. */
export function ChoicesField({ options, ...props }) {
  const all = pairs(options);
  const toggled = (chosen, option) =>
    all.map(([each]) => each).filter((each) => chosen.includes(each) !== (each === option));
  return html`<${Field} size="choices" ...${props}>
    ${({ disabled }, value, set) =>
      html`<div class="chips" role="group" aria-label=${props.label}>
        ${all.map(
          ([option, text]) =>
            html`<label class="chip">
              <input
                type="checkbox"
                disabled=${disabled}
                checked=${!!value?.includes(option)}
                onChange=${() => set(toggled(value ?? [], option))}
              />
              ${text}
            </label>`,
        )}
      </div>`}
  <//>`;
}

/** The id of a stored part or board, suggested as it is typed. The library is asked only once the field is used. */
export function SearchField({ resource, ...props }) {
  const list = useId();
  const [used, setUsed] = useState(false);
  const value = useCurrentForm().get(props.path);
  const q = useSettled(typeof value === "string" ? value : "");
  const search = async () => (used ? (await get(withQuery(resource, { q, limit: SUGGESTIONS }))).items : undefined);
  const found = useLoad(search, [q, used]).value;
  const hint = q && found?.length === 0 ? `None of the stored ${resource} matches.` : props.hint;
  return html`
    <${TextField} list=${list} placeholder="Search…" onFocus=${() => setUsed(true)} ...${props} hint=${hint} />
    <datalist id=${list}>
      ${found?.map((item) => html`<option value=${item.id}>${[item.value, item.package].join(" ")}</option>`)}
    </datalist>
  `;
}

/** A tick that adds the object `initial` at the path, and shows its fields; taken away, the object goes. */
export function OptionalField({ initial, children, ...props }) {
  const isOn = useCurrentForm().get(props.path) != null;
  return html`
    <${Field} size="check" ...${props}>
      ${(attributes, _, set) =>
        html`<input type="checkbox" ...${attributes} checked=${isOn} onChange=${() => set(isOn ? null : initial)} />`}
    <//>
    ${isOn && children}
  `;
}
