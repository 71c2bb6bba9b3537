// A job's programs as the machines' own files.

import { SelectField } from "../controls/fields.js";
import { Form, FormFailure, useForm } from "../controls/form.js";
import { Notice } from "../controls/notices.js";
import { respond, withQuery } from "../core/api.js";
import { html } from "../core/html.js";
import { jobPath, nameOf } from "./job.js";

const FORMATS = [
  [undefined, "The machine's own files"],
  ["openpnp", "OpenPnP"],
  ["neoden-yy1", "Neoden YY1"],
];
const DOWNLOAD_MS = 60_000;

export const DryRunNotice = () =>
  html`<${Notice} tone="warn">
    <b>No export has been run on a physical machine.</b> Make the first board a dry run, and read the instructions in
    the download.
  <//>`;

export function Export({ job }) {
  const form = useForm({});
  // Fetched, not linked, so that a refusal shows its reason here.
  async function download() {
    const response = await respond("GET", withQuery(`${jobPath(job.id)}/export`, form.value));
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: `${nameOf(job)}.zip` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  }
  return html`<${Form} form=${form} onSubmit=${download}>
    <${DryRunNotice} />
    <div class="fields">
      <${SelectField} path="format" label="Format" options=${FORMATS} disabled=${false} />
      <button class="primary level" disabled=${form.busy}>Download</button>
    </div>
    <${FormFailure} />
  <//>`;
}
