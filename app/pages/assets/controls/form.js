// A form over one JSON value. Fields name their place by its path, and so each of the API's errors finds its field.

import { createContext } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { access } from "../core/access.js";
import { useUnsaved } from "../core/address.js";
import { Refusal } from "../core/api.js";
import { html } from "../core/html.js";
import { isWithin, pathText, stepsOf, valueAt, withValue } from "../core/paths.js";
import { counted, sentence, words } from "../core/wording.js";
import { Button } from "./buttons.js";
import { Failure } from "./notices.js";

const Current = createContext(null);

export const useCurrentForm = () => useContext(Current);

export function useForm(initial) {
  const [value, setValue] = useState(initial);
  const [{ error, faults = [] }, setOutcome] = useState({});
  const [busy, setBusy] = useState(false);
  const element = useRef(null);

  useLayoutEffect(() => {
    if (error) showFaults(element.current);
  }, [error]);

  function set(path, next) {
    setValue((before) => withValue(before, path, next));
    const changed = pathText(path);
    const stands = ({ place }) => !place || !(isWithin(place, changed) || isWithin(changed, place));
    setOutcome((outcome) => (outcome.faults ? { ...outcome, faults: outcome.faults.filter(stands) } : outcome));
  }

  /** Runs `work` if the fields hold what they may, and shows what it is refused for. True if it went through. */
  async function attempt(work) {
    setBusy(true);
    setOutcome({});
    try {
      checkFields(element.current);
      await work();
      return true;
    } catch (error) {
      setOutcome({ error, faults: placed(error.faults ?? [], element.current) });
      return false;
    } finally {
      setBusy(false);
    }
  }

  return { value, setValue, get: (path) => valueAt(value, path), set, error, faults, busy, attempt, element };
}

/** A browser gives a half-typed number or date as empty, which must not pass for a field left blank. */
function checkFields(form) {
  const faults = [...(form?.elements ?? [])]
    .filter((field) => field.willValidate && !field.validity.valid)
    .map(({ name, validity, validationMessage }) => ({
      path: name,
      message: validity.valueMissing && !validity.badInput ? "This is needed." : validationMessage,
    }));
  if (faults.length) throw new Refusal("", 422, faults);
}

/** Gives each fault the `place` that is nearest round its path. */
function placed(faults, form) {
  const places = [...(form?.querySelectorAll("[data-path]") ?? [])].map((field) => field.dataset.path);
  places.sort((a, b) => b.length - a.length);
  return faults.map((fault) => ({ ...fault, place: places.find((place) => isWithin(fault.path, place)) }));
}

function showFaults(form) {
  for (const section of form?.querySelectorAll("details:has(.fault)") ?? []) section.open = true;
  const first = form?.querySelector(".fault") ?? form?.querySelector("[role=alert]");
  first?.scrollIntoView({ block: "center" });
  first?.closest(".field")?.querySelector("input, select")?.focus({ preventScroll: true });
}

/** For a request that is shaped otherwise than its form: `rename` turns the API's paths into the form's. */
export const renaming = (rename) => (error) => {
  error.faults &&= error.faults.map((fault) => ({ ...fault, ...rename(fault) }));
  throw error;
};

export function Form({ form, onSubmit, unsaved = false, children }) {
  useUnsaved(unsaved);
  function submit(event) {
    event.preventDefault();
    if (onSubmit && !form.busy) form.attempt(() => onSubmit(form.value));
  }
  return html`<form ref=${form.element} class="stack" novalidate data-unsaved=${unsaved || null} onSubmit=${submit}>
    <${Current.Provider} value=${form}>${children}<//>
  </form>`;
}

/** The faults at a place. One that lies deeper, in a row that is not shown, says where. */
export function Faults({ path, id }) {
  const form = useCurrentForm();
  const place = pathText(path);
  const faults = form.faults.filter((fault) => fault.place === place);
  const where = (fault) =>
    stepsOf(fault.path.slice(place.length))
      .map((step) => (typeof step === "number" ? `row ${step + 1}: ` : `${words(step)}: `))
      .join("");
  return html`<div class="faults" id=${id} data-path=${place}>
    ${faults.map(
      ({ clash, ...fault }) =>
        html`<p class="fault ${clash ? "clash" : ""}">
          ${sentence(where(fault) + fault.message)}
          ${clash && html`<${Button} look="small" onClick=${() => form.set(clash.steps, clash.theirs)}>Use theirs<//>`}
        </p>`,
    )}
  </div>`;
}

/** What went wrong, as far as no field shows it. */
export function FormFailure() {
  const { error, faults } = useCurrentForm();
  if (!error?.faults?.length) return html`<${Failure} error=${error} />`;
  const loose = faults.filter((fault) => !fault.place);
  return loose.length > 0 && html`<${Failure} error=${{ faults: loose }} />`;
}

/** The form's last row: its failure, its button, and any others. */
export function Submit({ label, sticky, disabled, children }) {
  const { faults, busy } = useCurrentForm();
  if (access.read_only) return null;
  const marked = faults.filter((fault) => fault.place).length;
  return html`<footer class="submit ${sticky ? "sticky" : ""}">
    <${FormFailure} />
    <div class="actions">
      <button class="primary" disabled=${busy || disabled}>${label}</button>
      ${marked > 0 && html`<span class="bad-text">See ${counted(marked, "marked field")}.</span>`}
      <span class="spacer" />
      ${children}
    </div>
  </footer>`;
}
