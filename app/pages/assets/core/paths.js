// Places inside an object, written as the API's errors write them: `calendar.shifts[0].start`.
// Where a key is a user's text, a path is the list of its steps instead.

export const stepsOf = (path) =>
  Array.isArray(path) ? path : [...path.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([key, at]) => (at ? Number(at) : key));

export const pathText = (path) =>
  stepsOf(path)
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`))
    .join("")
    .slice(1);

export const isWithin = (path, place) => path === place || path.startsWith(`${place}.`) || path.startsWith(`${place}[`);

/** An id such as "constructor" must not find what every object inherits. */
export const own = (holder, key) => (holder && Object.hasOwn(holder, key) ? holder[key] : undefined);

export const valueAt = (holder, path) => stepsOf(path).reduce(own, holder);

/** A copy with one place changed. */
export function withValue(holder, path, value) {
  const [step, ...rest] = stepsOf(path);
  if (step === undefined) return value;
  const inner = withValue(own(holder, step), rest, value);
  return Array.isArray(holder) ? holder.with(step, inner) : { ...holder, [step]: inner };
}
