// The changes that a what-if can try. Each has its fields, its wording, and what it does to a `line` or a `part`.

import { MinutesField, NumberField, SearchField, SelectField, TimeField } from "../controls/fields.js";
import { read, refusalAt } from "../core/api.js";
import { html } from "../core/html.js";
import { timeText } from "../core/time.js";
import { ClockField, DaysField, shiftAfter, shiftText } from "../lines/calendar.js";
import { NEW_TROLLEY } from "../lines/machines.js";

/** Every bank of a line, with the `[machine, bank]` that names it as text. */
const banksOf = (line) =>
  line.machines.flatMap((machine) =>
    machine.banks.map((bank) => ({ ...bank, key: JSON.stringify([machine.id, bank.id]) })),
  );
const bankText = (key) => JSON.parse(key).join(", ");
const fixedBanks = (line) => banksOf(line).filter((bank) => !bank.trolley);

const BankField = ({ banks }) =>
  html`<${SelectField}
    path="change.bank"
    label="Bank"
    options=${banks.map(({ key }) => [key, bankText(key)])}
    required
  />`;

function withBank(line, key, fields) {
  const changed = (machine) => (bank) =>
    JSON.stringify([machine.id, bank.id]) === key ? { ...bank, ...fields } : bank;
  return {
    ...line,
    machines: line.machines.map((machine) => ({ ...machine, banks: machine.banks.map(changed(machine)) })),
  };
}

const withMore = (line, list, entry) =>
  line.calendar ? { ...line, calendar: { ...line.calendar, [list]: [...line.calendar[list], entry] } } : line;

/** `suits` says which lines a change can apply to; `complete` fills in what the form does not ask. */
export const CHANGES = {
  shift: {
    title: "Add a shift",
    suits: (line) => line.calendar,
    initial: (line) => shiftAfter(line.calendar.shifts.at(-1)),
    Fields: () => html`
      <${DaysField} path="change.days" />
      <${ClockField} path="change.start" label="From" />
      <${ClockField} path="change.end" label="To" />
    `,
    text: (change) => `A shift on ${change.line}: ${shiftText(change)}`,
    line: (line, { days, start, end }) => withMore(line, "shifts", { days, start, end }),
  },
  overtime: {
    title: "Work overtime",
    suits: (line) => line.calendar,
    Fields: () => html`
      <${TimeField} path="change.start" label="From" required />
      <${TimeField} path="change.end" label="Until" required />
    `,
    text: ({ line, start, end }) => `Overtime on ${line}: ${timeText(start)} to ${timeText(end)}`,
    line: (line, { start, end }) => withMore(line, "extra", { start, end }),
  },
  trolley: {
    title: "Add a trolley",
    suits: (line) => fixedBanks(line).length,
    initial: (line) => ({ bank: fixedBanks(line)[0].key, exchange_time: NEW_TROLLEY.exchange_time }),
    Fields: ({ line }) => html`
      <${BankField} banks=${fixedBanks(line)} />
      <${MinutesField} path="change.exchange_time" label="Exchanging it takes" required />
    `,
    text: ({ line, bank }) => `A trolley on ${line}: ${bankText(bank)}`,
    line: (line, { bank, exchange_time }) => withBank(line, bank, { trolley: { exchange_time } }),
  },
  slots: {
    title: "Add slots",
    suits: () => true,
    initial: (line) => ({ bank: banksOf(line)[0].key }),
    Fields: ({ line }) => html`
      <${BankField} banks=${banksOf(line)} />
      <${NumberField} path="change.more" label="More slots" min="1" whole required />
    `,
    complete: (change, line) => ({ slots: banksOf(line).find(({ key }) => key === change.bank).slots + change.more }),
    text: ({ line, bank, slots }) => `${slots} slots on ${line}: ${bankText(bank)}`,
    line: (line, { bank, slots }) => withBank(line, bank, { slots }),
  },
  reel: {
    title: "Add a second reel",
    Fields: () => html`<${SearchField} resource="parts" path="change.part" label="Part" required />`,
    async complete({ part: id }) {
      const { value: part } = await read("parts", id).catch((error) => {
        throw error.status === 404 ? refusalAt("change.part", "There is no part of this name.") : error;
      });
      // The second of a single reel is for kitting; any further one goes on the line.
      return { max_feeders: part.single_reel ? 1 : part.max_feeders + 1 };
    },
    text: ({ part }) => `Another reel of ${part}`,
    part: (part, { max_feeders }) => ({ ...part, single_reel: false, max_feeders }),
  },
  nothing: {
    title: "Only search longer",
    Fields: () => null,
    text: () => "A longer search",
  },
};

/** Another program's what-if does not, so it can be compared, but neither adopted nor built on. */
export const listsChanges = ({ job }) => Array.isArray(job.metadata.what_if);

/** A line or a part, as the changes leave it. */
export const changed = (what, object, changes) =>
  changes
    .filter((change) => change[what] === object.id)
    .reduce((result, change) => CHANGES[change.kind][what](result, change), object);

/** The ids of the lines, or of the parts, that the changes touch. */
export const touched = (what, changes) => [...new Set(changes.map((change) => change[what]).filter(Boolean))];
