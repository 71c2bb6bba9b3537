// The parts of an imported board: those that were kept apart, and those that were guessed.

import { useMemo, useState } from "preact/hooks";
import { Button } from "../controls/buttons.js";
import { CheckField, NumberField } from "../controls/fields.js";
import { Faults, useCurrentForm } from "../controls/form.js";
import { Tag } from "../controls/notices.js";
import { Table } from "../controls/tables.js";
import { html } from "../core/html.js";
import { listing, sentence, words } from "../core/wording.js";
import { GuessTags, guessesLeft } from "../parts/guesses.js";
import { byId } from "./storing.js";

const hasAny = (marks) => Object.keys(marks ?? {}).length > 0;

/** Each part's fitted references. */
function refsByPart(placements) {
  const groups = Map.groupBy(
    placements.filter((row) => row.fit),
    (row) => row.part,
  );
  return new Map([...groups].map(([part, rows]) => [part, rows.map((row) => row.ref)]));
}

export function guessedParts(answer, { parts, placements }) {
  const [asRead, refs] = [byId(answer.parts), refsByPart(placements)];
  return parts.filter((part) => refs.has(part.id) && hasAny(guessesLeft(part, asRead.get(part.id))));
}

export function Splits({ splits }) {
  if (!splits.length) return null;
  return html`
    <div>
      <h3>Kept apart</h3>
      <p class="soft">
        These look alike, but the files disagree. Joining them saves a feeder; a wrong join scraps the batch.
      </p>
    </div>
    ${splits.map((split) => html`<${Split} split=${split} />`)}
  `;
}

function Split({ split }) {
  const form = useCurrentForm();
  const { placements } = form.value;
  const asRead = new Map(split.parts.flatMap(({ part, refs }) => refs.map((ref) => [ref, part])));
  const isJoinedAs = (part) => placements.every((row) => !asRead.has(row.ref) || row.part === part);
  const isAsRead = placements.every((row) => !asRead.has(row.ref) || row.part === asRead.get(row.ref));
  const give = (partAt) => () =>
    form.set(
      "placements",
      placements.map((row) => (asRead.has(row.ref) ? { ...row, part: partAt(row.ref) } : row)),
    );
  const choice = ({ part }) => {
    if (!isJoinedAs(part)) return html`<${Button} look="small" onClick=${give(() => part)}>Use for all<//>`;
    return !isAsRead && html`<${Button} look="small" onClick=${give((ref) => asRead.get(ref))}>Undo the join<//>`;
  };
  const says = (entry) =>
    Object.entries(entry.says)
      .map(([field, text]) => `${words(field)}: ${text}`)
      .join("; ");
  const columns = [
    { title: "Part", cell: ({ part }) => html`<b>${part}</b>` },
    { title: "At", cell: ({ refs }) => listing(refs) || "In the library" },
    { title: "The files say", cell: says },
    { look: "end", cell: choice },
  ];
  return html`<div class="inset" title=${sentence(split.message)}>
    <${Table} label="Kept apart: ${split.name}" columns=${columns} items=${split.parts} />
  </div>`;
}

export function PartsReview({ answer }) {
  const form = useCurrentForm();
  const { parts, placements } = form.value;
  const asRead = useMemo(() => byId(answer.parts), [answer]);
  const refs = useMemo(() => refsByPart(placements), [placements]);
  const [all, setAll] = useState(false);
  // By the marks as read, so that a row stays while it is corrected.
  const fitted = [...parts.entries()].filter(([, { id }]) => refs.has(id)).map(([at, part]) => ({ ...part, at }));
  const guessed = fitted.filter(({ id }) => hasAny(asRead.get(id).guessed));
  const field = (Field, name, label, unit) => (part) =>
    html`<${Field} path="parts[${part.at}].${name}" label="${label} of ${part.id}" unit=${unit} />`;

  function state(part) {
    const left = guessesLeft(part, asRead.get(part.id));
    if (!hasAny(left)) {
      const isChecked = hasAny(asRead.get(part.id).guessed);
      return html`<${Tag} tone=${isChecked ? "good" : ""}>
        ${isChecked ? "checked" : answer.created.includes(part.id) ? "new" : "in the library"}
      <//>`;
    }
    return html`
      <${GuessTags} guessed=${left} />
      <${Button} look="small" icon="tick" onClick=${() => form.set(`parts[${part.at}].guessed`, {})}>Right<//>
    `;
  }

  const name = ({ id }) => html`<b>${id}</b><small>${listing(refs.get(id), 4)}</small>`;
  const columns = [
    { title: "Part", cell: name },
    { title: "Longest side", cell: field(NumberField, "size", "Size", "mm") },
    { title: "Tape", cell: field(NumberField, "feeder_width", "Tape width", "mm") },
    { title: "By hand", cell: field(CheckField, "manual", "Hand placing") },
    { look: "end wraps", cell: state },
  ];
  const tools = html`<label class="chip">
    <input type="checkbox" checked=${all} onChange=${() => setAll(!all)} />Show all ${fitted.length} parts
  </label>`;
  return html`
    <div>
      <h3>Parts to check</h3>
      <p class="soft">Correct or confirm each guess. One that you leave stays marked, and plans warn of it.</p>
    </div>
    <${Table}
      key=${all}
      label="Parts to check"
      items=${all ? fitted : guessed}
      textOf=${(part) => `${part.id} ${refs.get(part.id).join(" ")}`}
      empty="Nothing was guessed."
      pageSize=${20}
      ...${{ columns, tools }}
    />
    <${Faults} path="parts" />
  `;
}
