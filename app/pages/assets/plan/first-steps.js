// Leads a newcomer from an empty database to a first plan.

import { useEffect } from "preact/hooks";
import { Icon } from "../controls/icon.js";
import { link } from "../core/address.js";
import { changes, get, getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { isExample } from "../lines/storing.js";
import { currentPlan } from "./current.js";

const STEPS = [
  ["boards", "Add your boards", "Drop the placement files and BOMs from your CAD tool."],
  ["lines", "Build a line", "Choose its machines and shifts, or try an example line."],
  ["orders", "Enter the orders", "Drop your ERP's export, or type them in."],
  ["plan", "Plan the week", "One button gives the schedule and every set-up."],
];

/** Which steps are done; null once there is a plan. */
async function loadDone() {
  if (await currentPlan()) return null;
  const [boards, lines, orders] = await Promise.all([get("boards?limit=1"), getAll("lines"), get("orders?limit=1")]);
  return { boards: boards.items.length > 0, lines: !lines.every(isExample), orders: orders.items.length > 0 };
}

/** In full on the plan's page, and as a strip above the page `at` which a step is done. */
export function FirstSteps({ at }) {
  const { value: done, reload } = useLoad(loadDone);
  useEffect(() => {
    if (!done) return;
    changes.addEventListener("change", reload);
    return () => changes.removeEventListener("change", reload);
  }, [!done]);
  if (!done) return null;
  const [next] = STEPS.find(([name]) => !done[name]);
  return html`<nav class="first-steps ${at ? "strip" : ""}" aria-label="First steps">
    ${STEPS.map(
      ([name, title, about], index) =>
        html`<a href=${link(name)} class=${done[name] ? "past" : name === next ? "next" : ""}>
          <span class="step">${done[name] ? html`<${Icon} name="tick" />` : index + 1}</span>
          <b>${title}</b>
          ${!at && html`<small>${about}</small>`}
        </a>`,
    )}
  </nav>`;
}
