// A production plan, as it improves and once it stands.

import { useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { Card, Figure, Page } from "../controls/layout.js";
import { Loaded, Notice, Warnings } from "../controls/notices.js";
import { link } from "../core/address.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { timeText } from "../core/time.js";
import { counted, duration, money, number, objectiveText } from "../core/wording.js";
import { Progress, isActive, nameOf, useJob } from "../jobs/job.js";
import { Moved } from "../replan/moved.js";
import { currentPlan } from "./current.js";
import { FirstSteps } from "./first-steps.js";
import { Gantt } from "./gantt.js";
import { RunDialog, Runs } from "./runs.js";
import { Sheets } from "./sheets.js";
import { Start } from "./start.js";
import { momentText } from "./timeline.js";
import { Troubles } from "./troubles.js";

export function HomePage() {
  const welcome = html`<${Page} title="Plan your first week" about="Four steps, and you can come back to any of them.">
    <${FirstSteps} />
    <${Start} />
  <//>`;
  const page = (job) => (job ? html`<${PlanPage} id=${job.id} />` : welcome);
  return html`<${Loaded} state=${useLoad(currentPlan)}>${page}<//>`;
}

export function PlanPage({ id }) {
  const current = useLoad(currentPlan).value;
  return html`<${Loaded} state=${useJob(id)}>${(plan) => html`<${Plan} plan=${plan} current=${current} />`}<//>`;
}

function Plan({ plan, current }) {
  const { job, problem, result } = plan;
  const [run, setRun] = useState(null);
  const isWhatIf = Boolean(job.metadata?.what_if && job.parent);
  const stands = job.status === "succeeded" && !isWhatIf;
  const actions = html`
    <${Button} href=${link("new-plan")}>Plan afresh<//>
    ${stands && html`<a class="button" href=${link("what-if", job.id)}>What if…</a>`}
    ${stands && problem.starts_at && html`<${Button} look="primary" href=${link("replan", job.id)}>Next morning<//>`}
  `;
  const orders = result ? new Set(result.breakdown.runs.map((run) => run.order)).size : problem.orders.length;
  const from = problem.starts_at ? `, from ${timeText(problem.starts_at)}` : "";
  const about = `${counted(orders, "order")} on ${counted(problem.lines.length, "line")}${from}`;
  const above = job.parent && !result && { text: "The plan before", href: link("plan", job.parent) };
  const comparison = html`<a href=${link("what-if", job.parent)}>Compare it with the plan</a>`;
  const newer =
    stands && current?.created_at > job.created_at && html`<a href=${link("plan", current.id)}>${nameOf(current)}</a>`;
  return html`<${Page} title=${nameOf(job)} ...${{ above, about, actions }}>
    ${isWhatIf && html`<${Notice}>This is only a what-if. ${comparison}<//>`}
    ${newer && html`<${Notice} tone="warn">There is a newer plan: ${newer}<//>`}
    <${Progress} job=${job} />
    ${
      result &&
      html`
        <${Figures} ...${plan} />
        ${!isActive(job) && html`<${Troubles} ...${plan} />`}
        <${Card}><${Gantt} plan=${plan} onRun=${setRun} /><//>
        <${Warnings} warnings=${result.warnings} />
        ${stands && job.parent && html`<${Moved} ...${plan} />`}
        ${job.status === "succeeded" && html`<${Sheets} ...${plan} />`}
        <${Runs} plan=${plan} onRun=${setRun} />
      `
    }
    ${run && html`<${RunDialog} plan=${plan} run=${run} onClose=${() => setRun(null)} />`}
  <//>`;
}

function Figures({ job, problem, result: { objective, baseline, unit, breakdown } }) {
  const late = breakdown.late_orders.length;
  const short = breakdown.shortages?.length ?? 0;
  const stock = short ? `${counted(short, "part")} short` : "No known shortage";
  const trouble =
    short && !late
      ? { label: "Parts short", value: short, note: "No order is late" }
      : { label: "Late orders", value: late || "None", note: stock };
  const saving = objective < 0.999 * baseline && `${number(100 * (1 - objective / baseline), 1)}%`;
  return html`<div class="figures">
    <${Figure} tone=${late || short ? "bad" : "main"} ...${trouble} />
    <${Figure}
      label="All done"
      value=${momentText(problem, breakdown.makespan)}
      note="${duration(breakdown.production_time)} of building"
    />
    <${Figure}
      label="Changeovers"
      value=${duration(breakdown.changeover_time)}
      note="${counted(breakdown.feeder_loads, "feeder")} loaded at the line"
    />
    <${Figure}
      label=${unit === "cost" ? "Cost" : "Length"}
      value=${unit === "cost" ? money(objective) : objectiveText(objective, unit)}
      note=${saving && `${saving} under ${job.parent ? "carrying on" : "a plain plan"}`}
    />
  </div>`;
}
