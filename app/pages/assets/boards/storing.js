// From a board's files to the library. A review edits `{...board, parts}`, and the library changes only at the end.

import { renaming } from "../controls/form.js";
import { columnMap } from "../controls/reading.js";
import { IF_NEW, Refusal, orNull, read, refusalAt, send, update, upload, write } from "../core/api.js";
import { merge, same } from "../core/merge.js";
import { guessesLeft } from "../parts/guesses.js";

let lastReading = Promise.resolve();

/** A dry run. One goes at a time, so that fifty boards do not crowd out other people's requests. */
export function readFiles({ name, files, boms }, settings) {
  if (!files.length) throw new Refusal("There is a BOM but no placement file. Drop one, or give the BOM to its board.");
  if (boms.length > 1) throw new Refusal("A board takes one BOM. Leave the others out, or give them to their boards.");
  const columns = { columns: columnMap(settings.columns), bom_columns: columnMap(settings.bom_columns) };
  const fields = { ...settings, ...columns, id: name, file: files, bom: boms[0], dry_run: true };
  return (lastReading = lastReading.catch(() => {}).then(() => upload("boards/import", fields)));
}

export const byId = (items) => new Map(items.map((item) => [item.id, item]));

/** A new reading of the files, with the corrections that were made to the one before. */
export function corrected(before, { parts, ...board }, now) {
  const [read, edited] = [byId(before.parts), byId(parts)];
  const part = (part) => (read.has(part.id) ? merge(read.get(part.id), edited.get(part.id), part).value : part);
  const { value, clashes } = merge(before.board, board, now.board);
  const rowsDiffer = clashes.some(({ steps }) => same(steps, ["placements"]));
  return { ...value, placements: (rowsDiffer ? now.board : value).placements, parts: now.parts.map(part) };
}

/** Refuses a part name that was typed in, unless the library has it. */
export async function checkParts(board, known) {
  const checked = new Set(known);
  for (const [at, { ref, part, fit }] of board.placements.entries()) {
    if (!fit || !part || checked.has(part)) continue;
    const message = `The library has no part “${part}” for ${ref}. Add it first.`;
    if (!(await read("parts", part).catch(orNull))) throw refusalAt(`placements[${at}].part`, message);
    checked.add(part);
  }
}

/** `answer` is the reading that was reviewed; `etag` is that of the stored board to replace, if any. */
export async function storeBoard(answer, { parts, ...board }, etag) {
  const [asRead, created] = [byId(answer.parts), new Set(answer.created)];
  const used = new Set(board.placements.map((placement) => placement.part));
  const settled = (part) => ({ ...part, guessed: guessesLeft(part, asRead.get(part.id)) });
  const at = (part) => `parts[${parts.indexOf(part)}]`;
  await checkParts(board, asRead.keys());

  const fresh = parts.filter((part) => created.has(part.id) && used.has(part.id));
  const inForm = ({ path }) => ({ path: path.replace(/^parts\[(\d+)\]/, (_, index) => at(fresh[index])) });
  if (fresh.length) await send("POST", "parts", fresh.map(settled), IF_NEW).catch(renaming(inForm));

  for (const part of parts.filter((part) => !created.has(part.id) && !same(part, asRead.get(part.id)))) {
    const joined = (stored) => merge(asRead.get(part.id), settled(part), stored).value;
    await update("parts", part.id, joined).catch(renaming(({ path }) => ({ path: `${at(part)}.${path}` })));
  }
  await write("boards", board, etag).catch((error) => {
    throw error.status === 412 ? refusalAt("id", "Someone else has just stored a board of this name.") : error;
  });
}
