// The frames that pages are made of.

import { createPortal } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { mayDiscard } from "../core/address.js";
import { html } from "../core/html.js";
import { Icon } from "./icon.js";

export function Page({ title, above, about, actions, children }) {
  useLayoutEffect(() => void (document.title = `${title} · Reelplan`), [title]);
  return html`
    <header class="page-head">
      <div>
        ${above && html`<a class="above" href=${above.href}>${above.text}</a>`}
        <h1>${title}</h1>
        ${about && html`<p class="soft">${about}</p>`}
      </div>
      <div class="actions">${actions}</div>
    </header>
    ${children}
  `;
}

export const Card = ({ title, about, actions, children }) => html`
  <section class="card" aria-label=${title}>
    ${
      title &&
      html`<header>
        <div>
          <h2>${title}</h2>
          ${about && html`<p class="soft">${about}</p>`}
        </div>
        <div class="actions">${actions}</div>
      </header>`
    }
    ${children}
  </section>
`;

/** Starts closed; a form opens it to show a fault inside. */
export const More = ({ title, open, children }) =>
  html`<details open=${open}>
    <summary>${title}</summary>
    <div class="stack">${children}</div>
  </details>`;

export const Figure = ({ label, value, note, tone = "" }) =>
  html`<div class="figure ${tone}"><span>${label}</span><b>${value}</b><small>${note}</small></div>`;

export function Dialog({ title, onClose, children }) {
  const dialog = useRef(null);
  useLayoutEffect(() => dialog.current.showModal(), []);
  function close(event) {
    event.preventDefault();
    if (!dialog.current.querySelector("form[data-unsaved]") || mayDiscard()) onClose();
  }
  const box = html`<dialog ref=${dialog} aria-label=${title} onCancel=${close} onClose=${onClose}>
    <header>
      <h2>${title}</h2>
      <button type="button" class="quiet" aria-label="Close" onClick=${close}><${Icon} name="remove" /></button>
    </header>
    ${children}
  </dialog>`;
  return createPortal(box, document.getElementById("dialogs")); // its form must not lie within another
}
