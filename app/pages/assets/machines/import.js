// A machine from its own files, shown before it is stored.

import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { DropZone } from "../controls/drop-zone.js";
import { CheckField, TextField } from "../controls/fields.js";
import { Form, Submit, useForm } from "../controls/form.js";
import { Dialog, More } from "../controls/layout.js";
import { Notice, Warnings, toast } from "../controls/notices.js";
import { useDryRun } from "../controls/reading.js";
import { orNull, read, upload } from "../core/api.js";
import { html } from "../core/html.js";
import { capital, counted, listing, sentence, sum, words } from "../core/wording.js";

export const machineText = ({ type, heads, banks }) =>
  `${words(type)}, ${counted(heads, "head")}, ${counted(
    sum(banks, (bank) => bank.slots ?? 0),
    "slot",
  )}`;

export const MachineImport = ({ onStored, onClose }) =>
  html`<${Dialog} title="Import a machine" onClose=${onClose}>
    <${MachineForm}
      label="Store the machine"
      onStored=${({ machine }) => (toast(`Stored ${machine.id}`), onStored(machine), onClose())}
    />
  <//>`;

/** `onStored` gets the import's answer and the form's value; `children` are further fields, with `initial` values. */
export function MachineForm({ label, initial = {}, needsProgram, onStored, children }) {
  const form = useForm(initial);
  const [files, setFiles] = useState([]);
  const { id, move_reels, same_nozzles } = form.value;
  const settings = { id, move_reels, same_nozzles };
  const send = (dry_run) => upload("machines/import", { ...settings, file: files, dry_run });

  const [reading, preview] = useDryRun(files, settings, async () => {
    const answer = await send(true);
    const isStored = async (resource, object) => object && (await read(resource, object.id).catch(orNull)) && object.id;
    const replaced = await Promise.all([isStored("machines", answer.machine), isStored("boards", answer.board)]);
    return { answer, replaced };
  });
  useEffect(() => void (files.length && form.attempt(preview)), [files, move_reels, same_nozzles]);

  const add = (added) => setFiles([...files.filter((file) => !added.some(({ name }) => name === file.name)), ...added]);
  const lacksProgram = needsProgram && reading && !reading.answer.board;
  return html`<${Form} form=${form} onSubmit=${reading ? async (value) => onStored(await send(false), value) : preview}>
    <${DropZone}
      label="Drop the machine's files"
      about="OpenPnP's configuration and job, a Charmhigh .dpv or a Neoden .csv. A folder or a zip will do."
      multiple
      compact=${files.length > 0}
      onFiles=${add}
    />
    ${
      files.length > 0 &&
      html`
        <div class="tools">
          <span class="soft">${listing(files.map((file) => file.name))}</span>
          <${Button} look="small" onClick=${() => setFiles([])}>Clear<//>
        </div>
        ${reading && html`<${Reading} ...${reading} />`}
        ${lacksProgram && html`<${Notice} tone="warn">These files hold no placements. Drop the job's files too.<//>`}
        <div class="fields">
          <${TextField}
            path="id"
            label="Machine name"
            placeholder=${reading ? reading.answer.machine.id : "From the files"}
          />
          ${children}
        </div>
        <${CheckField}
          path="move_reels"
          label="Reels may be moved"
          hint="Saves more time, but someone must reload them"
        />
        <${CheckField}
          path="same_nozzles"
          label="Every head has the same nozzle"
          hint="Charmhigh and Neoden files do not say"
        />
        <${Submit} label=${reading ? label : "Read the files"} disabled=${lacksProgram} />
      `
    }
  <//>`;
}

/** An assumption begins with the API's fields, such as `banks[].pick_delay`. */
const withoutPaths = (text) => text.replace(/^[^:]+/, (fields) => capital(words(fields.replace(/(\[\])?\./g, " "))));

function Reading({ answer: { machine, board, side, format, assumed, warnings }, replaced: [oldMachine, oldBoard] }) {
  const fitted = board?.placements.filter((row) => row.fit && row.side === side).length;
  return html`
    <${Notice}>
      <p>Machine <b>${machine.id}</b>: ${machineText(machine)}. Read as ${format}.</p>
      <p>Loaded now: ${counted(machine.loaded.length, "reel")}.</p>
      ${board && html`<p>Board <b>${board.id}</b>: ${counted(fitted, "placement")} on the ${side} side.</p>`}
      ${oldMachine && html`<p>This replaces the stored machine of that name.</p>`}
      ${oldBoard && html`<p>This replaces the stored board of that name.</p>`}
    <//>
    <${Warnings} warnings=${warnings} />
    ${
      assumed.length > 0 &&
      html`<${More} title="${counted(assumed.length, "thing")} assumed, which the files do not hold">
        <ul>
          ${assumed.map((text) => html`<li>${sentence(withoutPaths(text))}</li>`)}
        </ul>
      <//>`
    }
  `;
}
