// A stored line may name stored machines. The pages edit it with every machine written out.

import { read, write } from "../core/api.js";
import { same } from "../core/merge.js";
import { takeZoneFrom } from "../core/time.js";

const EXAMPLES = ["prototype-line", "flexible-line", "volume-line", "trolley-line"];

/** One of the lines that a new database starts with. Giving it shifts makes it the factory's own. */
export const isExample = (line) => EXAMPLES.includes(line.id) && !line.calendar;

/** A `read` and a `write` that belong together: a named machine stays named unless it was changed. */
export function lineStore() {
  const named = new Map();

  async function writtenOut(machine) {
    if (typeof machine !== "string") return machine;
    return named.set(machine, (await read("machines", machine)).value).get(machine);
  }

  return {
    async read(resource, id) {
      const { value, etag } = await read(resource, id);
      return { value: { ...value, machines: await Promise.all(value.machines.map(writtenOut)) }, etag };
    },
    async write(resource, line, etag) {
      const machines = line.machines.map((machine) => (same(machine, named.get(machine.id)) ? machine.id : machine));
      const saved = await write(resource, { ...line, machines }, etag);
      takeZoneFrom([line]);
      return saved;
    },
  };
}

/** Stores `changed(the line as it is stored now)`. */
export async function updateLine(id, changed) {
  const store = lineStore();
  const { value, etag } = await store.read("lines", id);
  await store.write("lines", changed(value), etag);
}

export const machineIdsOf = (lines) => lines.flatMap((line) => line.machines.map((machine) => machine.id ?? machine));

/** An id stands for one physical machine, so a copy gets one that is not yet `taken`, and takes it. */
export function copyOf(machine, taken) {
  const model = machine.id.replace(/ \(\d+\)$/, "");
  let id = machine.id;
  for (let count = 2; taken.has(id); count++) id = `${model} (${count})`;
  taken.add(id);
  return { ...machine, id };
}
