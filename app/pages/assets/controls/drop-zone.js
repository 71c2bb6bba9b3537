// Takes files and whole folders, dropped or chosen. A file from a folder has its path within the drop as its name.

import { useState } from "preact/hooks";
import { access } from "../core/access.js";
import { html } from "../core/html.js";
import { Icon } from "./icon.js";

async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    for (const inner of batch) files.push(...(await filesIn(inner)));
  }
}

async function dropped({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  return entries.some((entry) => entry.isDirectory) ? (await Promise.all(entries.map(filesIn))).flat() : [...files];
}

export function DropZone({ label, about, multiple, compact, onFiles }) {
  const [over, setOver] = useState(false);
  if (access.read_only) return null;
  const take = (files) => files.length && onFiles(files);
  function hover(event) {
    event.preventDefault();
    setOver(event.type === "dragover");
  }
  async function drop(event) {
    hover(event);
    take(await dropped(event.dataTransfer));
  }
  function choose({ target }) {
    take([...target.files]);
    target.value = ""; // or choosing the same file again would be no change
  }
  const look = `drop-zone ${over ? "over" : ""} ${compact ? "compact" : ""}`;
  return html`<label class=${look} onDragOver=${hover} onDragLeave=${hover} onDrop=${drop}>
    <input type="file" aria-label=${label} multiple=${multiple} onChange=${choose} />
    <${Icon} name="upload" />
    <span><b>${label}</b><small>${about}</small></span>
    <span class="button">Choose ${multiple ? "files" : "a file"}</span>
  </label>`;
}
