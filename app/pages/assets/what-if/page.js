// What if: try a change on a plan, and see every try beside it.

import { useRef } from "preact/hooks";
import { SelectField } from "../controls/fields.js";
import { Form, Submit, useForm } from "../controls/form.js";
import { Card, Page } from "../controls/layout.js";
import { Loaded, Notice } from "../controls/notices.js";
import { access } from "../core/access.js";
import { link } from "../core/address.js";
import { Refusal, get, getAll, read } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { POLL_MS, SEARCH_SECONDS, SecondsField, isActive, jobPath, nameOf, submit, withPlan } from "../jobs/job.js";
import { CHANGES, changed, listsChanges, touched } from "./changes.js";
import { Comparison, MOST_PLANS, comparisonPath } from "./comparison.js";

export function WhatIfPage({ id }) {
  const known = useRef(new Map()).current;
  async function load() {
    const [job, children] = await Promise.all([get(jobPath(id)), getAll("jobs", { parent: id })]);
    const tries = children
      .filter((child) => child.metadata?.what_if)
      .slice(0, MOST_PLANS - 1)
      .reverse();
    const plans = await Promise.all([job, ...tries].map((job) => withPlan(job, known.get(job.id))));
    for (const plan of plans) known.set(plan.job.id, plan);
    if (!plans[0].result) throw new Refusal("This job has no plan to compare with.");
    const ready = plans.filter((plan) => plan.result);
    return { plans, comparison: ready.length > 1 ? await get(comparisonPath("comparisons", ready)) : null };
  }
  const state = useLoad(load, [], ({ plans }) => plans.some(({ job }) => isActive(job)) && POLL_MS);
  const above = { text: state.value ? nameOf(state.value.plans[0].job) : "Plan", href: link("plan", id) };
  return html`<${Page}
    title="What if…"
    about="Try a change. The plan, the lines and the parts stay as they are."
    above=${above}
  >
    <${Loaded} state=${state}>
      ${({ plans, comparison }) => html`
        ${!access.read_only && html`<${Card}><${Try} plans=${plans} onStarted=${state.reload} /><//>`}
        ${
          plans.length > 1
            ? html`<${Comparison} plans=${plans} comparison=${comparison} onDeleted=${state.reload} />`
            : html`<${Notice}>Each change that you try is shown here, side by side with the plan.<//>`
        }
      `}
    <//>
  <//>`;
}

function Try({ plans: [plan, ...tries], onStarted }) {
  const { lines } = plan.problem;
  const own = tries.filter(listsChanges);
  const linesFor = (kind) => lines.filter(CHANGES[kind].suits ?? (() => false));
  const kinds = Object.keys(CHANGES).filter((kind) => !CHANGES[kind].suits || linesFor(kind).length);
  function blank(kind, id) {
    const line = linesFor(kind).find((line) => line.id === id) ?? linesFor(kind)[0];
    return { kind, line: line?.id, ...CHANGES[kind].initial?.(line) };
  }
  const form = useForm({ change: blank(kinds[0]), options: { time_limit: SEARCH_SECONDS } });
  const { kind } = form.value.change;
  const line = lines.find(({ id }) => id === form.value.change.line);

  async function start({ change, after, options }) {
    const earlier = own.find(({ job }) => job.id === after)?.job.metadata.what_if ?? [];
    const changes = [...earlier, { ...change, ...(await CHANGES[kind].complete?.(change, line)) }];
    const changedPart = async (id) => changed("part", (await read("parts", id)).value, changes);
    await submit(`${jobPath(plan.job.id)}/replan`, {
      name: changes.map((change) => CHANGES[change.kind].text(change)).join("; "),
      lines: touched("line", changes).map((id) =>
        changed(
          "line",
          lines.find((line) => line.id === id),
          changes,
        ),
      ),
      parts: await Promise.all(touched("part", changes).map(changedPart)),
      metadata: { what_if: changes },
      options,
    });
    onStarted();
  }

  const bases = [[undefined, "The plan"], ...own.map(({ job }) => [job.id, nameOf(job)])];
  return html`<${Form} form=${form} onSubmit=${start}>
    <div class="segments wraps">
      ${kinds.map(
        (each) =>
          html`<button
            type="button"
            aria-pressed=${each === kind}
            onClick=${() => form.set("change", blank(each, line?.id))}
          >
            ${CHANGES[each].title}
          </button>`,
      )}
    </div>
    <div class="fields" key=${kind}>
      ${
        line &&
        html`<${SelectField}
          path="change.line"
          label="Line"
          options=${linesFor(kind).map(({ id }) => id)}
          onInput=${({ target }) => form.set("change", blank(kind, target.value))}
        />`
      }
      <${CHANGES[kind].Fields} line=${line} />
    </div>
    <div class="fields">
      ${own.length > 0 && html`<${SelectField} path="after" label="On top of" options=${bases} />`}
      <${SecondsField} />
    </div>
    <${Submit} label="Try it" />
  <//>`;
}
