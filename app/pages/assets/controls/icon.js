// Line drawings on a grid of 20 by 20.

import { html } from "../core/html.js";

const STROKES = {
  plan: "M3 5h8M7 10h10M5 15h7",
  orders: "M5 3h10v14H5zM8 7h4M8 10h4M8 13h2",
  boards: "M3 4h14v12H3zM6 7h4v4H6zM13 7h1M13 10h1M10 13h4",
  parts: "M10 3a7 7 0 1 0 0 14a7 7 0 0 0 0-14M10 8a2 2 0 1 0 0 4a2 2 0 0 0 0-4M10 17h8",
  lines: "M2 15h16M3 7h5v5H3zM12 5h5v7h-5z",
  machines: "M3 17V4h14v13M8 4v5h4V4M10 9v3M7 15h6",
  optimise: "M11 2L4 11h5l-1 7l8-10h-5z",
  jobs: "M10 3a7 7 0 1 0 0 14a7 7 0 0 0 0-14M10 6v4l3 2",
  upload: "M10 13V3M6 7l4-4l4 4M3 13v4h14v-4",
  add: "M10 4v12M4 10h12",
  remove: "M5 5l10 10M15 5L5 15",
  up: "M5 12l5-5l5 5",
  tick: "M4 10.5l4 4l8-9",
};

export const Icon = ({ name }) =>
  html`<svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d=${STROKES[name]} /></svg>`;
