// Plans one side of a board on one machine. The job carries the board, so the library need not hold it.

import { useState } from "preact/hooks";
import { fittedOn } from "../boards/drawing.js";
import { SelectField } from "../controls/fields.js";
import { Form, FormFailure, useForm } from "../controls/form.js";
import { Loaded } from "../controls/notices.js";
import { getAll } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad } from "../core/loading.js";
import { counted } from "../core/wording.js";
import { machineText } from "../machines/import.js";
import { SEARCH_SECONDS, SecondsField, submit, useJob } from "./job.js";
import { Outcome } from "./program.js";

export function OneSide({ board, parts = [] }) {
  const sides = ["top", "bottom"].filter((side) => fittedOn(board, side));
  const form = useForm({ problem: { side: sides[0] ?? "top" }, options: { time_limit: SEARCH_SECONDS } });
  const machines = useLoad(() => getAll("machines")).value ?? [];
  const [started, setStarted] = useState(null);

  async function start({ problem, options }) {
    const name = `${board.id} on ${problem.machine}`;
    setStarted(null);
    setStarted((await submit("jobs", { name, problem: { kind: "placement", board, parts, ...problem }, options })).id);
  }

  const machineOptions = [
    [undefined, "Choose…"],
    ...machines.map((each) => [each.id, `${each.id}: ${machineText(each)}`]),
  ];
  const sideOptions = sides.map((side) => [side, `${side}, ${counted(fittedOn(board, side), "placement")}`]);
  return html`
    <${Form} form=${form} onSubmit=${start}>
      <div class="fields">
        <${SelectField} path="problem.machine" label="Machine" options=${machineOptions} required />
        <${SelectField} path="problem.side" label="Side to plan" options=${sideOptions} />
        <${SecondsField} />
        <button class="primary level" disabled=${form.busy}>Start the job</button>
      </div>
      <${FormFailure} />
    <//>
    ${started && html`<${Started} key=${started} id=${started} />`}
  `;
}

const Started = ({ id }) => html`<${Loaded} state=${useJob(id)}>${(plan) => html`<${Outcome} ...${plan} />`}<//>`;
