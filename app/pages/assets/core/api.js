// Calls to the public API. Addresses are relative, so that the pages also work under a proxy's sub-path.

/** An error to show, with the fields at fault as `{path, message}`. */
export class Refusal extends Error {
  constructor(message, status, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

export const refusalAt = (path, message) => new Refusal(message, 422, [{ path, message }]);

/** Fires `change` after each call that may have changed something. */
export const changes = new EventTarget();

export const IF_NEW = { "If-None-Match": "*" };

const given = (fields) => Object.entries(fields).filter(([, value]) => value != null && value !== "");

export const withQuery = (path, fields) => `${path}?${new URLSearchParams(given(fields))}`;

export function pathOf(resource, id) {
  if (!id) throw refusalAt("id", "Enter a name.");
  // A browser would read these as steps in the address, however they are escaped.
  if (id === "." || id === "..") throw refusalAt("id", "A name needs more than dots.");
  return `${resource}/${encodeURIComponent(id)}`;
}

export async function respond(method, path, body, headers = {}) {
  if (body !== undefined && !(body instanceof FormData)) {
    headers = { "Content-Type": "application/json", ...headers };
    body = JSON.stringify(body);
  }
  const response = await fetch(`v1/${path}`, { method, body, headers, cache: "no-store" }).catch(() => {
    throw new Refusal("The service does not answer.");
  });
  if (response.ok && method !== "GET") changes.dispatchEvent(new Event("change"));
  if (response.ok) return response;
  const problem = await response.json().catch(() => null);
  throw new Refusal(problem?.detail ?? `The service answered ${response.status}.`, response.status, problem?.errors);
}

export async function send(method, path, body, headers) {
  const response = await respond(method, path, body, headers);
  return response.status === 204 ? null : response.json();
}

export const get = (path) => send("GET", path);

/** A multipart upload. A list repeats its field, and any other object goes as JSON. */
export function upload(path, fields, headers) {
  const body = new FormData();
  for (const [name, value] of given(fields)) {
    for (const one of [value].flat()) {
      body.append(name, typeof one === "object" && !(one instanceof File) ? JSON.stringify(one) : one);
    }
  }
  return send("POST", path, body, headers);
}

/** Every item of a paged list. */
export async function getAll(resource, filters = {}) {
  const items = [];
  let cursor;
  do {
    const page = await get(withQuery(resource, { ...filters, limit: 1000, cursor }));
    items.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  return items;
}

/** For `catch`: what does not exist is null. */
export function orNull(error) {
  if (error.status === 404) return null;
  throw error;
}

const versionIn = async (response) => ({ value: await response.json(), etag: response.headers.get("ETag") });

export const read = async (resource, id) => versionIn(await respond("GET", pathOf(resource, id)));

/** Stores over the version that was read, or without an `etag` as a new object. Anything else gets 412. */
export const write = async (resource, value, etag) =>
  versionIn(await respond("PUT", pathOf(resource, value.id), value, etag ? { "If-Match": etag } : IF_NEW));

/** Stores `changed(what is stored now)`. */
export async function update(resource, id, changed) {
  const { value, etag } = await read(resource, id);
  return (await write(resource, changed(value), etag)).value;
}
