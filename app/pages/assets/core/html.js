// Preact with htm's templates. Values enter the page as text nodes and attributes, never as markup.

import { h } from "preact";
import htm from "htm";

export const html = htm.bind(h);
