// The navigation, and the page for each address.

import { render } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { BoardPage } from "./boards/editor.js";
import { BoardsPage } from "./boards/list.js";
import { Icon } from "./controls/icon.js";
import { Page } from "./controls/layout.js";
import { Failure, Loaded, Tag } from "./controls/notices.js";
import { access, loadAccess } from "./core/access.js";
import { link, useAddress } from "./core/address.js";
import { getAll } from "./core/api.js";
import { html } from "./core/html.js";
import { useLoad } from "./core/loading.js";
import { own } from "./core/paths.js";
import { takeZoneFrom, timeZone } from "./core/time.js";
import { words } from "./core/wording.js";
import { JobsPage } from "./jobs/list.js";
import { ProgramPage } from "./jobs/program.js";
import { LinePage } from "./lines/editor.js";
import { LinesPage } from "./lines/list.js";
import { MachinesPage } from "./machines/list.js";
import { OptimisePage } from "./machines/optimise.js";
import { OrdersPage } from "./orders/list.js";
import { PartsPage } from "./parts/list.js";
import { FirstSteps } from "./plan/first-steps.js";
import { HomePage, PlanPage } from "./plan/page.js";
import { NewPlanPage } from "./plan/start.js";
import { ReplanPage } from "./replan/page.js";
import { WhatIfPage } from "./what-if/page.js";

const SECTIONS = {
  plan: "Plan",
  orders: "Orders",
  boards: "Boards",
  parts: "Parts",
  lines: "Lines",
  machines: "Machines",
  optimise: "Optimise",
  jobs: "Jobs",
};

/** By the address's first step: the section, and the page. A second step is the page's `id`. */
const PAGES = {
  plan: ["plan", ({ id }) => (id ? html`<${PlanPage} id=${id} />` : html`<${HomePage} />`)],
  "new-plan": ["plan", NewPlanPage],
  replan: ["plan", ReplanPage],
  "what-if": ["plan", WhatIfPage],
  orders: ["orders", OrdersPage],
  boards: ["boards", BoardsPage],
  board: ["boards", BoardPage],
  parts: ["parts", PartsPage],
  lines: ["lines", LinesPage],
  line: ["lines", LinePage],
  "new-line": ["lines", ({ id }) => html`<${LinePage} id=${id} isNew />`],
  machines: ["machines", MachinesPage],
  optimise: ["optimise", OptimisePage],
  jobs: ["jobs", JobsPage],
  program: ["jobs", ProgramPage],
};

const NoSuchPage = () => html`<${Page} title="There is no such page" above=${{ text: "Plan", href: link("plan") }} />`;

async function start() {
  const [, lines] = await Promise.all([loadAccess(), getAll("lines")]);
  takeZoneFrom(lines);
  return true;
}

/** A fault in one page leaves the others within reach. */
function Guarded({ children }) {
  const [error] = useErrorBoundary((error) => reportError(error));
  return error ? html`<${Failure} error=${new Error(`This page has failed: ${error.message}`)} />` : children;
}

function App() {
  const [name, id] = useAddress();
  const started = useLoad(start, [], () => null);
  const [section, Current] = own(PAGES, name || "plan") ?? [null, NoSuchPage];
  return html`
    <${Navigation} section=${section} />
    <main>
      <${Loaded} state=${started}>
        ${() => html`
          ${["boards", "lines", "orders"].includes(name) && html`<${FirstSteps} at=${name} />`}
          <${Guarded} key="${name}/${id}"><${Current} id=${id} /><//>
          <p class="footnote">Times are those of ${words(timeZone())}.</p>
        `}
      <//>
    </main>
  `;
}

const Navigation = ({ section }) =>
  html`<aside>
    <a class="brand" href=${link("plan")}><img src="assets/reel.svg" alt="" width="26" height="26" />Reelplan</a>
    <nav aria-label="Sections">
      ${Object.entries(SECTIONS).map(
        ([name, title]) =>
          html`<a href=${link(name)} aria-current=${name === section ? "page" : null}>
            <${Icon} name=${name} />${title}
          </a>`,
      )}
    </nav>
    <div class="account">
      ${access.read_only && html`<${Tag} tone="info">read only<//>`} ${access.name && html`<span>${access.name}</span>`}
      ${access.keys && html`<form method="post" action="sign-out"><button class="link">Sign out</button></form>`}
      <a href="docs">API</a>
    </div>
  </aside>`;

render(html`<${App} />`, document.getElementById("app"));
