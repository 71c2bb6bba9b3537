// A `placement` job: the time for a board before and after, and the files for the machine.

import { Card, Figure, Page } from "../controls/layout.js";
import { Loaded, Notice, Warnings } from "../controls/notices.js";
import { link } from "../core/address.js";
import { html } from "../core/html.js";
import { number, objectiveText } from "../core/wording.js";
import { Export } from "./export.js";
import { Progress, isActive, jobPath, nameOf, useJob } from "./job.js";

export function ProgramPage({ id }) {
  return html`<${Loaded} state=${useJob(id)}>
    ${({ job, result }) =>
      html`<${Page} title=${nameOf(job)} above=${{ text: "Jobs", href: link("jobs") }}>
        <${Card}><${Outcome} job=${job} result=${result} /><//>
        ${result && !isActive(job) && html`<${Card} title="Files for the machine"><${Export} job=${job} /><//>`}
      <//>`}
  <//>`;
}

export function Outcome({ job, result }) {
  if (!result) return html`<${Progress} job=${job} />`;
  const { baseline, objective, unit, optimal, warnings } = result;
  const isOwn = job.metadata?.from_own_program;
  return html`
    <${Progress} job=${job} />
    <div class="figures">
      ${
        baseline != null &&
        html`<${Figure}
          label=${isOwn ? "Before" : "Baseline"}
          value=${objectiveText(baseline, unit)}
          note=${isOwn ? "Your own program" : "What the search started from"}
        />`
      }
      <${Figure}
        tone="main"
        label=${isOwn ? "After" : "This program"}
        value=${objectiveText(objective, unit)}
        note=${optimal ? "Proven the fastest" : "For a board or panel"}
      />
      ${
        baseline > 0 &&
        html`<${Figure}
          label="Saved"
          value="${number(100 * (1 - objective / baseline), 1)}%"
          note="By a model of the machine"
        />`
      }
    </div>
    ${job.metadata?.move_reels && html`<${Notice}>Reels may have to move first. The download says which.<//>`}
    <${Warnings} warnings=${warnings} />
    <div><a class="button" href="v1/${jobPath(job.id)}/report" target="_blank">Open the report</a></div>
  `;
}
