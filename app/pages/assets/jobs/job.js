// What every page knows of a job: submitting it, following it, and showing how far it is.

import { useRef } from "preact/hooks";
import { Action } from "../controls/buttons.js";
import { NumberField } from "../controls/fields.js";
import { Notice } from "../controls/notices.js";
import { get, pathOf, send } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { objectiveText, sentence } from "../core/wording.js";

export const SEARCH_SECONDS = 10;

/** Pages poll, since a browser allows too few connections for a stream of events from every job. */
export const POLL_MS = 600;

const MAX_NAME = 200;

export const jobPath = (id) => pathOf("jobs", id);
export const nameOf = (job) => job.name || `Job ${job.id.slice(0, 8)}`;
export const isActive = (job) => job.status === "queued" || job.status === "running";
export const hasPlan = (job) => job.status === "succeeded" || (isActive(job) && job.progress.objective != null);

export const submit = (path, request) =>
  send("POST", path, { ...request, name: [...request.name].slice(0, MAX_NAME).join("") });

export const SecondsField = () =>
  html`<${NumberField} path="options.time_limit" label="Search for" unit="s" min="0.1" required />`;

/** `{job, problem, result}` without placements and programs. What has not changed since `before` is not fetched again. */
export async function withPlan(job, before) {
  const isSame = before?.job.status === job.status && before.job.progress.objective === job.progress.objective;
  const [problem, result] = await Promise.all([
    before?.problem ?? get(`${jobPath(job.id)}/problem?brief=true`),
    isSame ? before.result : hasPlan(job) ? get(`${jobPath(job.id)}/result?brief=true`) : null,
  ]);
  return { job, problem, result };
}

/** Follows a job and its best plan until it ends. */
export function useJob(id) {
  const last = useRef(null);
  const load = async () => (last.current = await withPlan(await get(jobPath(id)), last.current));
  return useLoad(load, [], ({ job }) => isActive(job) && POLL_MS);
}

export const Stop = ({ job, children = "Stop" }) =>
  html`<${Action} look="small" run=${() => send("POST", `${jobPath(job.id)}/stop`)}>${children}<//>`;

/** What an active job is doing, and how much of that is done, if that is known. */
export function stageOf({ status, progress: { compiling, fraction } }) {
  if (status === "running") return { text: "Searching", fraction };
  if (compiling == null) return { text: "Waiting for a worker" };
  return { text: `Compiling the solver, ${Math.round(compiling * 100)}%`, fraction: compiling };
}

/** Nothing, once the job has succeeded. */
export function Progress({ job }) {
  if (job.status === "succeeded") return null;
  if (job.status === "cancelled") return html`<${Notice} tone="warn">This was stopped before there was a plan.<//>`;
  if (job.status === "failed")
    return html`<${Notice} tone="bad"><b>There is no plan.</b> ${sentence(job.error.message)}<//>`;
  const { text, fraction } = stageOf(job);
  const { objective, unit, compiling } = job.progress;
  return html`<div class="progress">
    <b>${text}</b>
    <progress value=${fraction} aria-label=${text} />
    <span class="soft">
      ${objective != null && `Best so far: ${objectiveText(objective, unit)}`}
      ${compiling != null && "This happens once after installing."}
    </span>
    <${Stop} job=${job}>${hasPlan(job) ? "Stop and keep this" : "Stop"}<//>
  </div>`;
}
