// Buttons that change something, which a read-only key does not see.

import { useState } from "preact/hooks";
import { access } from "../core/access.js";
import { pathOf, send } from "../core/api.js";
import { html } from "../core/html.js";
import { Icon } from "./icon.js";
import { Dialog } from "./layout.js";
import { Failure, toast } from "./notices.js";

export function Button({ href, icon, look = "", children, ...rest }) {
  if (access.read_only) return null;
  const content = html`${icon && html`<${Icon} name=${icon} />`}${children}`;
  if (href) return html`<a class="button ${look}" href=${href} ...${rest}>${content}</a>`;
  return html`<button type="button" class=${look} ...${rest}>${content}</button>`;
}

/** Calls the service, after asking `question` if there is one, and says why if it is refused. */
export function Action({ run, question, children, ...rest }) {
  const [{ busy, error }, setState] = useState({});
  async function start() {
    if (question && !confirm(question)) return;
    setState({ busy: true });
    setState(
      await run().then(
        () => ({}),
        (error) => ({ error }),
      ),
    );
  }
  return html`
    <${Button} disabled=${busy} onClick=${start} ...${rest}>${children}<//>
    ${
      error &&
      html`<${Dialog} title="That did not work" onClose=${() => setState({})}>
        <${Failure} error=${error} />
      <//>`
    }
  `;
}

export function Delete({ resource, id, name = id, etag, onDone, look = "" }) {
  async function run() {
    await send("DELETE", pathOf(resource, id), undefined, etag ? { "If-Match": etag } : {}).catch((error) => {
      throw error.status === 412 ? new Error("Someone else has just changed it. Open it again first.") : error;
    });
    toast(`Deleted ${name}`);
    onDone();
  }
  return html`<${Action} look="danger ${look}" question=${`Delete “${name}”?`} run=${run}>Delete<//>`;
}
