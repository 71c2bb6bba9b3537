// The one button that plans the open orders, with the few choices behind it.

import { ChoicesField, NumberField, TimeField } from "../controls/fields.js";
import { Form, Submit, renaming, useForm } from "../controls/form.js";
import { Card, More, Page } from "../controls/layout.js";
import { Loaded, Notice } from "../controls/notices.js";
import { go, link } from "../core/address.js";
import { getAll, refusalAt } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { dayText, nextQuarterHour, rfc3339, timeText } from "../core/time.js";
import { counted, listing, money, sum } from "../core/wording.js";
import { SEARCH_SECONDS, SecondsField, submit } from "../jobs/job.js";
import { isExample } from "../lines/storing.js";

export const NewPlanPage = () =>
  html`<${Page}
    title="Plan afresh"
    about="From the orders and lines as they are stored. To carry on with the present plan, use “Next morning” instead."
    above=${{ text: "Plan", href: link("plan") }}
  >
    <${Start} otherwise=${html`<${Notice}>There are no open <a href=${link("orders")}>orders</a>.<//>`} />
  <//>`;

/** `otherwise` stands in where no order is open. */
export function Start({ otherwise }) {
  const state = useLoad(() => Promise.all([getAll("orders", { open: true }), getAll("lines")]));
  const form = ([orders, lines]) => (orders.length ? html`<${StartForm} open=${orders} lines=${lines} />` : otherwise);
  return html`<${Loaded} state=${state}>${form}<//>`;
}

export const isDueBy = (order, limit) => !limit || (order.due && Date.parse(order.due) <= Date.parse(limit));

/** The API counts orders and lines, where a planner knows their names. */
const byName =
  (problem) =>
  ({ path, message }) => {
    const [, list, index] = path.match(/^problem\.(orders|lines)\[(\d+)\]/) ?? [];
    return list
      ? { path: "", message: `${list === "orders" ? "Order" : "Line"} ${problem[list][index]}: ${message}` }
      : {};
  };

function StartForm({ open, lines }) {
  const own = lines.filter((line) => !isExample(line));
  const form = useForm({
    problem: { starts_at: rfc3339(nextQuarterHour()), lines: (own.length ? own : lines).map(({ id }) => id) },
    options: { time_limit: SEARCH_SECONDS },
  });
  const { starts_at, lines: chosen } = form.value.problem;
  const orders = open.filter((order) => isDueBy(order, form.value.due_by));
  // Charging for every line until the last is done makes an idle line as dear as a busy one, which spreads the work.
  const hourOfAll = sum(
    lines.filter(({ id }) => chosen.includes(id)),
    (line) => line.cost_per_hour,
  );

  async function start({ problem: given, options, due_by }) {
    if (!chosen.length) throw refusalAt("problem.lines", "Tick at least one line.");
    const problem = { ...given, kind: "production_plan", orders: orders.map(({ id }) => id) };
    problem.makespan_cost_per_hour ??= hourOfAll;
    const request = {
      name: `Plan from ${dayText(starts_at)}`,
      problem,
      options,
      metadata: { due_by, stored_orders: true },
    };
    go("plan", (await submit("jobs", request).catch(renaming(byName(problem)))).id);
  }

  const about = `On ${listing(chosen) || "no line"}${starts_at ? `, from ${timeText(starts_at)}` : ""}.`;
  return html`<${Card} title=${counted(orders.length, "open order")} about=${about}>
    <${Form} form=${form} onSubmit=${start}>
      <${More} title="Change the start, the lines or the search">
        <${ChoicesField} path="problem.lines" label="Lines" options=${lines.map(({ id }) => id)} />
        <div class="fields">
          <${TimeField} path="problem.starts_at" label="Start" required />
          <${TimeField} path="due_by" label="Only orders due by" />
          <${NumberField}
            path="problem.makespan_cost_per_hour"
            label="Worth of ending an hour sooner"
            size=""
            placeholder=${money(hourOfAll)}
            hint="More spreads the work more"
          />
          <${SecondsField} />
        </div>
      <//>
      <${Submit} label="Plan the open orders" disabled=${!orders.length} />
    <//>
  <//>`;
}
