// A line's shifts, holidays, overtime and maintenance.

import { ChoicesField, OptionalField, TextField, TimeField } from "../controls/fields.js";
import { useCurrentForm } from "../controls/form.js";
import { Rows } from "../controls/tables.js";
import { html } from "../core/html.js";
import { isZone, timeZone } from "../core/time.js";
import { capital } from "../core/wording.js";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const WEEKDAYS = DAYS.slice(0, 5);
const SHIFT_HOURS = 8;

export const dayShift = () => ({ time_zone: timeZone(), shifts: [shiftAfter()] });

export const alwaysOpen = () => ({ time_zone: timeZone(), shifts: [{ days: DAYS, start: "00:00", end: "24:00" }] });

/** The shift that follows on from one, or else an early shift. */
export function shiftAfter({ days = WEEKDAYS, end: start = "06:00" } = {}) {
  const hour = (Number(start.slice(0, 2)) + SHIFT_HOURS) % 24;
  return { days, start: start.replace("24:", "00:"), end: String(hour).padStart(2, "0") + start.slice(2) };
}

export function shiftText({ days, start, end }) {
  const names = DAYS.filter((day) => days.includes(day)).map(capital);
  const isRange = names.length > 2 && DAYS.map(capital).join().includes(names.join());
  return `${isRange ? `${names[0]} to ${names.at(-1)}` : names.join(", ")}, ${start}–${end}`;
}

export const DaysField = (props) =>
  html`<${ChoicesField} label="Days" options=${DAYS.map((day) => [day, capital(day)])} ...${props} />`;

/** A browser's time field knows no 24:00, and an end at 00:00 means the same. */
export const ClockField = (props) =>
  html`<${TextField} type="time" size="clock" required format=${(time) => time.replace("24:", "00:")} ...${props} />`;

const SHIFT_COLUMNS = [
  { title: "Begins on", cell: (row) => html`<${DaysField} path="${row}.days" />` },
  { title: "From", cell: (row) => html`<${ClockField} path="${row}.start" label="Shift starts" />` },
  { title: "To", cell: (row) => html`<${ClockField} path="${row}.end" label="Shift ends" />` },
];
const HOLIDAY_COLUMNS = [
  {
    title: "Holiday",
    cell: (row) => html`<${TextField} type="date" path=${row} label="Holiday" size="time" required />`,
  },
];

export function CalendarFields() {
  const named = useCurrentForm().get("calendar.time_zone");
  const zone = isZone(named) ? named : timeZone();
  const periods = (path, title, adds) => {
    const time = (end, label) => (row) =>
      html`<${TimeField} path="${row}.${end}" label="${title} ${label}" zone=${zone} required />`;
    const columns = [
      { title: `${title} from`, cell: time("start", "from") },
      { title: "Until", cell: time("end", "until") },
    ];
    return html`<${Rows} path=${path} label=${title} adds=${adds} blank=${() => ({})} columns=${columns} />`;
  };
  return html`<${OptionalField} path="calendar" label="The line works in shifts" initial=${dayShift()}>
    <div class="fields"><${TextField} path="calendar.time_zone" label="Time zone" list="zones" required /></div>
    <datalist id="zones">${Intl.supportedValuesOf("timeZone").map((name) => html`<option value=${name} />`)}</datalist>
    <${Rows} path="calendar.shifts" label="Shifts" adds="Add a shift" blank=${shiftAfter} columns=${SHIFT_COLUMNS} />
    <${Rows}
      path="calendar.holidays"
      label="Holidays"
      adds="Add a holiday"
      blank=${() => null}
      columns=${HOLIDAY_COLUMNS}
    />
    ${periods("calendar.extra", "Overtime", "Add overtime")}
    ${periods("calendar.closed", "Maintenance", "Add maintenance")}
  <//>`;
}
