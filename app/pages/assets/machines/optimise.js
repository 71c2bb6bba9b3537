// A machine's own program goes in, and comes back faster.

import { Card, Page } from "../controls/layout.js";
import { Notice } from "../controls/notices.js";
import { access } from "../core/access.js";
import { go } from "../core/address.js";
import { html } from "../core/html.js";
import { DryRunNotice } from "../jobs/export.js";
import { SEARCH_SECONDS, SecondsField, submit } from "../jobs/job.js";
import { MachineForm } from "./import.js";

async function optimise({ machine, board, side, program }, { options, move_reels }) {
  const job = await submit("jobs", {
    name: board.id === machine.id ? board.id : `${board.id} on ${machine.id}`,
    problem: { kind: "placement", machine: machine.id, board: board.id, side },
    options: { ...options, start: program ?? undefined },
    metadata: { from_own_program: Boolean(program), move_reels },
  });
  go("program", job.id);
}

export const OptimisePage = () =>
  html`<${Page}
    title="Optimise a program"
    about="Your OpenPnP, Charmhigh or Neoden files go in, and come back in a faster order."
  >
    ${
      access.read_only
        ? html`<${Notice}>Your key may only read.<//>`
        : html`<${Card}>
            <${MachineForm}
              label="Optimise"
              initial=${{ options: { time_limit: SEARCH_SECONDS } }}
              needsProgram
              onStored=${optimise}
            >
              <${SecondsField} />
            <//>
          <//>`
    }
    <${DryRunNotice} />
  <//>`;
