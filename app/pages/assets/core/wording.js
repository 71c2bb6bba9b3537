// Numbers, durations and the API's messages, as a planner reads them.

export const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });

export const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;

export const money = (cost) => number(cost, Math.abs(cost) < 100 ? 2 : 0);

export const sum = (items, measure) => items.reduce((total, item) => total + measure(item), 0);

export function duration(seconds) {
  if (seconds < 120 && seconds % 60) return `${number(seconds, seconds < 10 ? 2 : 1)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 24 * 60) return `${number(minutes / 60)} h`;
  return `${number(Math.floor(minutes / 60))} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

export function objectiveText(objective, unit) {
  if (unit === "s") return objective < 3600 ? `${number(objective, 2)} s` : duration(objective);
  return unit === "cost" ? `cost ${money(objective)}` : `${number(objective, 2)} ${unit}`;
}

export function listing(names, most = 6) {
  const more = names.length - most;
  return names.slice(0, most).join(", ") + (more > 0 ? ` and ${number(more)} more` : "");
}

export const words = (name) => name.replaceAll("_", " ");

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The API writes for programmers: fields between backticks, and pydantic's phrases. */
export function sentence(message) {
  const text = message
    .replace(/`(\w+)`/g, (_, name) => `“${words(name)}”`)
    .replace(/^Field required$/, "This is needed")
    .replace(/^(Input|String|List) should/, "This must")
    .replace(/ after validation/, "");
  // A file's or a part's name at the start keeps its case.
  return (/^[a-z]+ /.test(text) ? capital(text) : text) + (/[.?!]$/.test(text) ? "" : ".");
}

/** Any stored value in a line of words. */
export function valueText(value) {
  if (value == null || value.length === 0) return "nothing";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return listing(value.map(valueText), 7);
  const fields = Object.entries(value).filter(([, inner]) => inner != null);
  return value.id ?? value.ref ?? fields.map(([name, inner]) => `${words(name)} ${valueText(inner)}`).join(" ");
}
