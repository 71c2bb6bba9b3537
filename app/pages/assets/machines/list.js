// The stored machines: ready models, and those that came from a machine's own files.

import { useState } from "preact/hooks";
import { Button, Delete } from "../controls/buttons.js";
import { Card, Page } from "../controls/layout.js";
import { StoredTable } from "../controls/tables.js";
import { html } from "../core/html.js";
import { MachineImport, machineText } from "./import.js";

export function MachinesPage() {
  const [importing, setImporting] = useState(false);
  const [version, setVersion] = useState(0);
  const reload = () => setVersion((count) => count + 1);
  const columns = [
    { title: "Machine", cell: (machine) => html`<b>${machine.id}</b>` },
    { title: "Kind", cell: machineText },
    {
      title: "Nozzles",
      look: "n",
      cell: (machine) => machine.nozzles.length,
    },
    { title: "Reels loaded", look: "n", cell: (machine) => machine.loaded.length },
    { look: "end", cell: ({ id }) => html`<${Delete} look="small" resource="machines" id=${id} onDone=${reload} />` },
  ];
  const actions = html`<${Button} look="primary" icon="upload" onClick=${() => setImporting(true)}>
    Import a machine
  <//>`;
  return html`<${Page} title="Machines" about="Lines are built from copies of these." actions=${actions}>
    <${Card}>
      <${StoredTable}
        label="Machines"
        resource="machines"
        columns=${columns}
        version=${version}
        empty="No machines yet."
      />
    <//>
    ${importing && html`<${MachineImport} onClose=${() => setImporting(false)} onStored=${reload} />`}
  <//>`;
}
