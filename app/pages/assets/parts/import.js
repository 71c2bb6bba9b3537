// A part library or a stock list, shown before it is stored.

import { useEffect, useState } from "preact/hooks";
import { DropZone } from "../controls/drop-zone.js";
import { CheckField } from "../controls/fields.js";
import { Form, Submit, useForm } from "../controls/form.js";
import { Dialog, More } from "../controls/layout.js";
import { Notice, Warnings, toast } from "../controls/notices.js";
import { ColumnsField, EncodingField, columnMap, useDryRun } from "../controls/reading.js";
import { upload } from "../core/api.js";
import { html } from "../core/html.js";
import { counted, listing } from "../core/wording.js";

const FIELDS = {
  id: "Part number",
  stock: "Stock",
  value: "Value",
  package: "Package",
  feeder_width: "Tape width",
  size: "Size",
  per_reel: "Parts on a reel",
};

export function PartsImport({ onClose }) {
  const form = useForm({ merge: true });
  const [file, setFile] = useState(null);
  const send = (dry_run) =>
    upload("parts/import", { ...form.value, columns: columnMap(form.value.columns), file, dry_run });
  const [answer, preview] = useDryRun(file, form.value, () => send(true));
  useEffect(() => void (file && form.attempt(preview)), [file, form.value.merge]);

  async function store() {
    toast(`Stored ${counted((await send(false)).parts.length, "part")}`);
    onClose();
  }

  return html`<${Dialog} title="Import parts or stock" onClose=${onClose}>
    <${Form} form=${form} onSubmit=${answer ? store : preview}>
      <${DropZone}
        label="Part library or stock list"
        about=${file?.name ?? "CSV or a workbook, with a part or a reel on each row"}
        compact
        onFiles=${([file]) => setFile(file)}
      />
      <${CheckField} path="merge" label="Keep what the file has no column for" />
      <${More} title="Change how the file is read">
        <div class="fields"><${EncodingField} /></div>
        <${ColumnsField} path="columns" fields=${FIELDS} />
      <//>
      ${
        answer &&
        html`
          <${Notice}>
            <b>${counted(answer.created, "new part")}, and ${counted(answer.replaced, "known one")}:</b>
            ${" "}${listing(answer.parts.map((part) => part.id))}
          <//>
          <${Warnings} warnings=${answer.warnings} />
        `
      }
      <${Submit} label=${answer ? "Store the parts" : "Read the file"} disabled=${!file} />
    <//>
  <//>`;
}
