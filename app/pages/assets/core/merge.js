// Three-way merge of two people's edits to one object.

import { own } from "./paths.js";

const isRecord = (value) => value != null && typeof value === "object" && !Array.isArray(value);
const keysOf = (...records) => [...new Set(records.flatMap(Object.keys))];

export function same(a, b) {
  if (a === b || (a == null && b == null)) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => same(item, b[at]));
  return isRecord(a) && isRecord(b) && keysOf(a, b).every((key) => same(own(a, key), own(b, key)));
}

/** What tells a row from the others in its list, if anything does. */
const keyOf = (row) => (isRecord(row) ? (row.id ?? row.ref ?? (row.slot && `${row.bank} ${row.slot}`)) : row);
const byKey = (rows) => new Map(rows.map((row) => [keyOf(row), row]));
const isKeyed = (rows) => Array.isArray(rows) && byKey(rows).size === rows.length && !byKey(rows).has(undefined);

/**
 * Gives `value`, with both people's changes. Where they changed one place differently, mine stands, and
 * `clashes` holds theirs as `{steps, theirs}`.
 */
export function merge(base, mine, theirs) {
  const clashes = [];

  function join(base, mine, theirs, steps) {
    if (same(base, mine)) return theirs;
    if (same(base, theirs) || same(mine, theirs)) return mine;
    if (isRecord(mine) && isRecord(theirs)) {
      const field = (key) => [key, join(own(base, key), own(mine, key), own(theirs, key), [...steps, key])];
      return Object.fromEntries(keysOf(mine, theirs).map(field));
    }
    const rows = [base ?? [], mine, theirs].every(isKeyed) && joinRows(base ?? [], mine, theirs, steps);
    if (rows) return rows;
    clashes.push({ steps, theirs });
    return mine;
  }

  /** Nothing, if one person removed a row that the other changed: then the lists clash as a whole. */
  function joinRows(baseRows, myRows, theirRows, steps) {
    const [base, mine, theirs] = [baseRows, myRows, theirRows].map(byKey);
    const removed = new Set([...base.keys()].filter((key) => !mine.has(key) || !theirs.has(key)));
    const survivor = (key) => mine.get(key) ?? theirs.get(key) ?? base.get(key);
    if ([...removed].some((key) => !same(base.get(key), survivor(key)))) return null;
    const inTheirOrder = same([...base.keys()], [...mine.keys()]);
    const keys = new Set(inTheirOrder ? theirs.keys() : [...mine.keys(), ...theirs.keys()]);
    return [...keys]
      .filter((key) => !removed.has(key))
      .map((key, at) => join(base.get(key), mine.get(key), theirs.get(key), [...steps, at]));
  }

  return { value: join(base, mine, theirs, []), clashes };
}
