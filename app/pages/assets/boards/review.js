// One imported board before it is stored: what was read, guessed and split, to correct in place.

import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { SelectField, TextField } from "../controls/fields.js";
import { Form, FormFailure, Submit, useForm } from "../controls/form.js";
import { More } from "../controls/layout.js";
import { Notice, Tag, Warnings, toast } from "../controls/notices.js";
import { ColumnsField, EncodingField } from "../controls/reading.js";
import { Refusal, orNull, read } from "../core/api.js";
import { html } from "../core/html.js";
import { useLoad, useSettled } from "../core/loading.js";
import { counted, listing } from "../core/wording.js";
import { OneSide } from "../jobs/one-side.js";
import { BoardFields, Placements } from "./fields.js";
import { PartsReview, Splits, guessedParts } from "./parts-review.js";
import { corrected, readFiles, storeBoard } from "./storing.js";

export function Review({ name, files, boms, open, onToggle, offerStore, onStored, onDiscard }) {
  const settings = useForm({});
  const form = useForm(null);
  const [reading, setReading] = useState(null);
  const answer = !settings.error && reading?.answer;
  const id = useSettled(form.value?.id ?? name);
  const findStored = useLoad(() => read("boards", id).catch(orNull), [id, form.error]);
  const stored = findStored.value?.value.id === form.value?.id ? findStored.value : null;

  async function readAgain() {
    const answer = await readFiles({ name, files, boms }, settings.value);
    // A new revision of a stored board is built as the old one was.
    const { panel, process, station_times } = (await read("boards", name).catch(orNull))?.value ?? answer.board;
    const first = { ...answer.board, panel, process, station_times, parts: answer.parts };
    form.setValue((value) => (reading ? corrected(reading.answer, value, answer) : first));
    setReading({ answer, settings: settings.value });
  }
  const versions = [...files, null, ...boms].map((file) => file && [file.name, file.size, file.lastModified]);
  useEffect(() => void settings.attempt(readAgain), [JSON.stringify(versions)]);

  async function store(value) {
    if (reading.settings !== settings.value)
      throw new Refusal("You changed how the files are read. Read them again first.");
    // The library may have gained parts since, as from the board that was stored just before.
    const now = await readFiles({ name, files, boms }, reading.settings);
    const next = corrected(answer, value, now);
    form.setValue(next);
    setReading({ ...reading, answer: now });
    const seen = new Set(answer.conflicts.map(({ message }) => message));
    const affected = [
      ...next.placements.filter(({ part }, at) => part !== value.placements[at].part).map(({ ref }) => ref),
      ...now.conflicts.filter(({ message }) => !seen.has(message)).flatMap(({ refs }) => refs),
    ];
    if (affected.length) {
      throw new Refusal(`Parts stored meanwhile bear on ${listing(affected)}. Look at these, and store again.`);
    }
    await storeBoard(now, next, stored?.etag);
    toast(`Stored ${next.id}`);
    onStored();
  }
  offerStore(() => answer && !settings.busy && form.attempt(() => store(form.value)));

  const isOpen = open || Boolean(settings.error || form.error);
  return html`<article class="review" aria-label=${name}>
    <header>
      <div>
        <h3>${name}</h3>
        <small>${[...files, ...boms].map((file) => file.name).join(", ")}</small>
      </div>
      <div class="actions">
        ${settings.busy && html`<${Tag}>reading…<//>`} ${settings.error && html`<${Tag} tone="bad">not read<//>`}
        ${answer && html`<${Findings} answer=${answer} value=${form.value} replaces=${stored} />`}
        ${onToggle && html`<button class="small" onClick=${onToggle}>${isOpen ? "Close" : "Review"}</button>`}
      </div>
    </header>
    <div class="stack" hidden=${!isOpen}>
      <${Form} form=${settings} onSubmit=${readAgain}>
        <${FormFailure} />
        <${Settings} answer=${answer} open=${Boolean(settings.error)} />
      <//>
      ${answer && isOpen && html`<${Corrections} ...${{ form, answer, stored, store, onDiscard }} />`}
    </div>
  </article>`;
}

function Findings({ answer, value, replaces }) {
  const guessed = guessedParts(answer, value).length;
  const { conflicts, splits, warnings } = answer;
  return html`
    ${replaces && html`<${Tag} tone="info">replaces a stored board<//>`}
    ${guessed > 0 && html`<${Tag} tone="warn">${counted(guessed, "part")} guessed<//>`}
    ${conflicts.length > 0 && html`<${Tag} tone="bad">${counted(conflicts.length, "contradiction")}<//>`}
    ${splits.length > 0 && html`<${Tag} tone="warn">${counted(splits.length, "split")}<//>`}
    ${warnings.length > 0 && html`<${Tag}>${counted(warnings.length, "warning")}<//>`}
    <${Tag} tone="good">${counted(value.placements.filter((placement) => placement.fit).length, "placement")}<//>
  `;
}

function Corrections({ form, answer, stored, store, onDiscard }) {
  const { parts, ...board } = form.value;
  const shownBelow = new Set(answer.splits.map((split) => split.message));
  return html`
    <${Form} form=${form} onSubmit=${store}>
      <${Warnings} warnings=${answer.warnings.filter((warning) => !shownBelow.has(warning))} />
      <${BoardFields} parts=${parts}><${TextField} path="id" label="Board name" required /><//>
      <${Splits} splits=${answer.splits} />
      <${PartsReview} answer=${answer} />
      <${More} title="Placements"><${Placements} /><//>
      ${stored && html`<${Notice}>A board of this name is stored. Its open orders will be built to this one.<//>`}
      <${Submit} label=${stored ? "Replace the board" : "Store the board"}>
        <${Button} onClick=${onDiscard}>Discard<//>
      <//>
    <//>
    <${More} title="Plan one side on one machine, without storing"><${OneSide} board=${board} parts=${parts} /><//>
  `;
}

const DETECT = [undefined, "Detect"];
const UNITS = [DETECT, "mm", "mil", "inch", ["um", "µm"]];
const MIRRORINGS = [DETECT, [true, "x is negated"], [false, "x as on top"]];
const ROTATIONS = [DETECT, ["from_top", "From the top"], ["from_bottom", "From the bottom"]];
const TURNS = [DETECT, [false, "Counter-clockwise"], [true, "Clockwise"]];
const PART_COLUMNS = { ref: "Reference", value: "Value", package: "Package", mpn: "Part number", dnp: "Not fitted" };
const PLACEMENT_COLUMNS = { ...PART_COLUMNS, x: "x", y: "y", rotation: "Angle", side: "Side" };

function Settings({ answer, open }) {
  const readAs = answer ? `Read as ${[answer.format, answer.units, answer.encoding].filter(Boolean).join(", ")}. ` : "";
  return html`<${More} title="${readAs}Change how the files are read" open=${open}>
    <div class="fields">
      <${SelectField} path="units" label="Units" options=${UNITS} />
      <${SelectField} path="side" label="Side, if the file names none" options=${[DETECT, "top", "bottom"]} />
      <${SelectField} path="mirrored_bottom" label="Mirrored bottom" options=${MIRRORINGS} />
      <${SelectField} path="bottom_rotation" label="Bottom rotation" options=${ROTATIONS} />
      <${SelectField} path="clockwise" label="Angles turn" options=${TURNS} />
      <${EncodingField} />
    </div>
    <${ColumnsField} path="columns" adds="Name a column of the placement file" fields=${PLACEMENT_COLUMNS} />
    <${ColumnsField} path="bom_columns" adds="Name a column of the BOM" fields=${PART_COLUMNS} />
    <div><button class="primary">Read again</button></div>
  <//>`;
}
