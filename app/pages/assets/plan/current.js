// Which job is the plan in force.

import { get, withQuery } from "../core/api.js";

const counts = (job) => !job.metadata?.what_if && job.status !== "failed" && job.status !== "cancelled";

/** The newest production plan that is no what-if, or null. */
export async function currentPlan() {
  let cursor;
  do {
    const page = await get(withQuery("jobs", { kind: "production_plan", limit: 20, cursor }));
    const job = page.items.find(counts);
    if (job) return job;
    cursor = page.next_cursor;
  } while (cursor);
  return null;
}
