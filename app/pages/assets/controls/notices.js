// Errors, warnings and other short news.

import { useState } from "preact/hooks";
import { html } from "../core/html.js";
import { counted, sentence } from "../core/wording.js";

const WARNINGS_SHOWN = 4;
const TOAST_MS = 4000;

export const Notice = ({ tone = "info", children }) =>
  html`<div class="notice ${tone}" role=${tone === "bad" ? "alert" : "status"}>${children}</div>`;

export function Failure({ error }) {
  if (!error) return null;
  if (error.status === 401) {
    return html`<${Notice} tone="bad">
      You are signed out. <a href="sign-in" target="_blank">Sign in</a> in another tab, then try again here.
    <//>`;
  }
  const messages = error.faults?.length ? error.faults.map((fault) => fault.message) : [error.message];
  return html`<${Notice} tone="bad">${messages.map((message) => html`<p>${sentence(message)}</p>`)}<//>`;
}

export function Warnings({ warnings }) {
  const [all, setAll] = useState(false);
  if (!warnings.length) return null;
  const shown = all ? warnings : warnings.slice(0, WARNINGS_SHOWN);
  const more = warnings.length - shown.length;
  return html`<div class="notice warn">
    <ul aria-label="Warnings">
      ${shown.map((warning) => html`<li>${sentence(warning)}</li>`)}
    </ul>
    ${
      more > 0 &&
      html`<a class="more" href="#" onClick=${(event) => (event.preventDefault(), setAll(true))}>
        Show ${counted(more, "more warning")}
      </a>`
    }
  </div>`;
}

export const Tag = ({ tone = "", title, children }) =>
  html`<span class="tag ${tone}" title=${title}>${children}</span>`;

/** Draws `children(value)` once a `useLoad` has one. */
export function Loaded({ state: { value, error }, children }) {
  const waiting = !error && html`<p class="loading" role="status">Loading…</p>`;
  return html`<${Failure} error=${error} />${value === undefined ? waiting : children(value)}`;
}

/** Says that something went well. It outlasts a change of page. */
export function toast(text) {
  const note = Object.assign(document.createElement("p"), { textContent: text });
  document.getElementById("toasts").replaceChildren(note);
  setTimeout(() => note.remove(), TOAST_MS);
}
