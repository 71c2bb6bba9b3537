// Times as the factory's clocks show them, wherever the browser is. A moment is milliseconds or RFC 3339 text.

export const HOUR = 3_600_000;
const DAY = 24 * HOUR;

const browserZone = Intl.DateTimeFormat().resolvedOptions().timeZone;

let factoryZone = browserZone;

export const timeZone = () => factoryZone;

/** The factory's zone is that of the first line with shifts. */
export function takeZoneFrom(lines) {
  const zone = lines.find((line) => line.calendar)?.calendar.time_zone;
  if (isZone(zone)) factoryZone = zone;
}

export function isZone(name) {
  try {
    return Boolean(name && Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}

const formats = new Map(); // making one costs far more than using it

function formatted(moment, locale, options) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, options));
  return formats.get(key).format(new Date(moment));
}

/** Such as `2027-03-01T06:00`, which is what a date and time field holds. */
export const toLocal = (moment, zone = factoryZone) =>
  formatted(moment, "sv", { timeZone: zone, dateStyle: "short", timeStyle: "short" }).replace(" ", "T");

export function fromLocal(local, zone = factoryZone) {
  const asUtc = Date.parse(`${local}Z`);
  const offsetAt = (moment) => Date.parse(`${toLocal(moment, zone)}Z`) - moment;
  // The first guess may lie across a change of daylight saving.
  return asUtc - offsetAt(asUtc - offsetAt(asUtc));
}

export const rfc3339 = (moment) => new Date(moment).toISOString().replace(".000", "");

export const clockText = (moment) => toLocal(moment).slice(-5);

export function dayText(moment) {
  const isFar = Math.abs(new Date(moment) - Date.now()) > 300 * DAY;
  const options = { weekday: "short", day: "numeric", month: "short", year: isFar ? "numeric" : undefined };
  return formatted(moment, "en-GB", { timeZone: factoryZone, ...options }).replace(",", "");
}

export const timeText = (moment) => `${dayText(moment)}, ${clockText(moment)}`;

/** The midnight that begins the day, or one so many days later. */
export function midnight(moment, daysLater = 0) {
  const date = Date.parse(`${toLocal(moment).slice(0, 10)}T00:00Z`) + daysLater * DAY;
  return fromLocal(rfc3339(date).slice(0, 16));
}

export const nextQuarterHour = () => Math.ceil(Date.now() / (HOUR / 4)) * (HOUR / 4);
