// What an import had to guess about a part. A mark stays until someone corrects or confirms it.

import { Tag } from "../controls/notices.js";
import { html } from "../core/html.js";
import { same } from "../core/merge.js";

const NAMES = { identity: "which part", size: "size", feeder_width: "tape" };
const SETTLED_BY = { identity: "value", size: "size", feeder_width: "feeder_width" };

/** The marks that an edit from `before` has left standing. */
export const guessesLeft = (part, before) =>
  Object.fromEntries(
    Object.entries(part.guessed ?? {}).filter(([mark]) => same(part[SETTLED_BY[mark]], before[SETTLED_BY[mark]])),
  );

export const GuessTags = ({ guessed }) =>
  Object.entries(guessed ?? {}).map(([mark, why]) => html`<${Tag} tone="warn" title=${why}>${NAMES[mark]} guessed<//>`);
