// One side of a board or panel as the machine sees it, so that wrong units or a wrong mirroring show at once.

import { useId, useMemo, useState } from "preact/hooks";
import { html } from "../core/html.js";
import { number } from "../core/wording.js";

const ROLES = { machine: "Placed by machine", hand: "By hand", unfitted: "Not fitted" };
const MOST_COPIES_ACROSS = 20;

export const fittedOn = (board, side) => board.placements.filter((row) => row.fit && row.side === side).length;

/** As given, or the box round all placements. */
export function outlineOf({ outline, placements }) {
  if (outline && Object.values(outline).every(Number.isFinite)) return outline;
  const least = (measure) =>
    placements.reduce((low, row) => Math.min(low, measure(row)), placements.length ? Infinity : 0);
  const [x, y] = [least((row) => row.x), least((row) => row.y)];
  return { x, y, width: -least((row) => -row.x) - x, height: -least((row) => -row.y) - y };
}

function bodiesOf(board, parts, side) {
  const partNamed = new Map(parts.map((part) => [part.id, part]));
  const { x, y, width, height } = outlineOf(board);
  const extent = Math.max(width, height, 10);
  return board.placements
    .filter((row) => row.side === side)
    .map((row) => {
      const part = partNamed.get(row.part);
      return {
        row,
        role: !row.fit ? "unfitted" : part?.manual ? "hand" : "machine",
        x: side === "bottom" ? x + width - row.x : row.x - x,
        y: y + height - row.y,
        turn: ((side === "bottom" ? 1 : -1) * (row.rotation ?? 0) * Math.PI) / 180,
        size: Math.min(Math.max((row.fit && part?.size) || 2, extent / 250), extent / 5),
      };
    });
}

/** Only a body's longest side is known: chips are about half as wide, and larger parts become smaller squares. */
function rectangle({ x, y, turn, size }) {
  const [length, breadth] = size > 4 ? [0.35 * size, 0.35 * size] : [size / 2, size / 4];
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const corner = (a, b) => `${(x + a * cos - b * sin).toFixed(2)} ${(y + a * sin + b * cos).toFixed(2)}`;
  const half = (sign) => `${corner(sign * length, -sign * breadth)} ${corner(sign * length, sign * breadth)}`;
  return `M${half(1)} ${half(-1)}z`;
}

function stepsOf(count, pitch) {
  const length = Math.min(Math.max(count || 1, 1), MOST_COPIES_ACROSS);
  return Array.from({ length }, (_, at) => at * Math.abs(pitch ?? 0));
}

export function Drawing({ board, parts }) {
  const id = useId();
  const [side, setSide] = useState(() => (fittedOn(board, "top") || !fittedOn(board, "bottom") ? "top" : "bottom"));
  const [pointed, setPointed] = useState(null);
  const { bodies, paths } = useMemo(() => {
    const bodies = bodiesOf(board, parts, side);
    const path = (role) =>
      bodies
        .filter((body) => body.role === role)
        .map(rectangle)
        .join("");
    return {
      bodies,
      paths: Object.keys(ROLES)
        .map((role) => [role, path(role)])
        .filter(([, path]) => path),
    };
  }, [board.placements, board.outline, parts, side]);

  const { width, height } = outlineOf(board);
  const margin = board.panel ? 2 : Math.max(width, height, 10) * 0.05;
  const frame = { x: -margin, y: -margin, width: width + 2 * margin, height: height + 2 * margin };
  const [xs, ys] = [
    stepsOf(board.panel?.columns, board.panel?.pitch.x),
    stepsOf(board.panel?.rows, board.panel?.pitch.y),
  ];

  const caption = pointed ? `${pointed.ref}: ${pointed.part}` : `${number(width, 1)} × ${number(height, 1)} mm`;

  function point({ currentTarget, clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM().inverse());
    setPointed(bodies.find((body) => Math.hypot(body.x - x, body.y - y) < body.size * 0.6)?.row);
  }

  return html`<figure class="drawing">
    <div class="tools">
      <div class="segments">
        ${["top", "bottom"].map(
          (each) =>
            html`<button type="button" aria-pressed=${each === side} onClick=${() => setSide(each)}>
              ${each === "top" ? "Top" : "Bottom"} <small>${number(fittedOn(board, each))}</small>
            </button>`,
        )}
      </div>
      <span class="soft">${caption}</span>
    </div>
    <svg
      role="img"
      aria-label="The board's ${side} side"
      viewBox="${frame.x} ${frame.y} ${frame.width + xs.at(-1)} ${frame.height + ys.at(-1)}"
      onPointerMove=${point}
    >
      <g id=${id}>
        <rect class="laminate" ...${frame} rx=${margin / 2} />
        ${paths.map(([role, path]) => html`<path class=${role} d=${path} />`)}
      </g>
      ${xs.flatMap((x) => ys.map((y) => (x > 0 || y > 0) && html`<use href="#${id}" x=${x} y=${y} />`))}
    </svg>
    <figcaption class="key">${paths.map(([role]) => html`<span class=${role}>${ROLES[role]}</span>`)}</figcaption>
  </figure>`;
}
