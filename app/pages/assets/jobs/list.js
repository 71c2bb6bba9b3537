// Every job, of any kind and from anywhere.

import { useState } from "preact/hooks";
import { Button, Delete } from "../controls/buttons.js";
import { Card, Page } from "../controls/layout.js";
import { Tag } from "../controls/notices.js";
import { StoredTable } from "../controls/tables.js";
import { link } from "../core/address.js";
import { html } from "../core/html.js";
import { timeText } from "../core/time.js";
import { capital, objectiveText, words } from "../core/wording.js";
import { POLL_MS, Stop, hasPlan, isActive, jobPath, nameOf, stageOf } from "./job.js";

const IDLE_MS = 4000;
const TONES = { queued: "", running: "info", succeeded: "good", failed: "bad", cancelled: "" };
const PAGES = { production_plan: "plan", placement: "program" };

const name = (job) => html`
  ${PAGES[job.kind] ? html`<a href=${link(PAGES[job.kind], job.id)}>${nameOf(job)}</a>` : html`<b>${nameOf(job)}</b>`}
  <small>${job.metadata?.what_if ? "what if" : words(job.kind)}</small>
`;

function state(job) {
  const { text, fraction } = stageOf(job);
  return html`
    <${Tag} tone=${TONES[job.status]}>${job.status}<//>
    ${isActive(job) && fraction != null && html`<progress value=${fraction} aria-label=${text} />`}
    <small>${isActive(job) ? text : (job.error?.message ?? words(job.stop_reason ?? ""))}</small>
  `;
}

export function JobsPage() {
  const [status, setStatus] = useState("");
  const [version, setVersion] = useState(0);
  const buttons = (job) => html`
    ${hasPlan(job) && html`<a class="button small" href="v1/${jobPath(job.id)}/report">Report</a>`}
    ${
      isActive(job)
        ? html`<${Stop} job=${job} />`
        : html`<${Delete}
            look="small"
            resource="jobs"
            id=${job.id}
            name=${nameOf(job)}
            onDone=${() => setVersion(version + 1)}
          />`
    }
  `;
  const columns = [
    { title: "Job", cell: name },
    { title: "Submitted", look: "roomy", cell: (job) => timeText(job.created_at) },
    { title: "Status", cell: state },
    {
      title: "Best so far",
      look: "n",
      cell: ({ progress: { objective, unit } }) => objective != null && objectiveText(objective, unit),
    },
    { look: "end", cell: buttons },
  ];
  const tools = html`<select aria-label="Show jobs by status" onChange=${({ target }) => setStatus(target.value)}>
    <option value="">All</option>
    ${Object.keys(TONES).map((each) => html`<option value=${each}>${capital(each)}</option>`)}
  </select>`;
  const actions = html`<${Button} href=${link("boards")}>Plan one side of a board<//>`;
  return html`<${Page}
    title="Jobs"
    about="Every search, whether it was started here or by another program."
    actions=${actions}
  >
    <${Card}>
      <${StoredTable}
        label="Jobs"
        resource="jobs"
        filters=${{ status }}
        searchable=${false}
        again=${({ items }) => (items.some(isActive) ? POLL_MS : IDLE_MS)}
        empty="No jobs here yet."
        ...${{ columns, tools, version }}
      />
    <//>
  <//>`;
}
