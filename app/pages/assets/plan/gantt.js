// The Gantt chart: a row for each line, and one for its kitting crew.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { html } from "../core/html.js";
import { counted, duration, number } from "../core/wording.js";
import { openPieces, scaleOf, secondsAt, stretchText, ticksOf } from "./timeline.js";

const COLOURS = 8;
const MAX_ZOOM = 64;
const NAME_PIXELS = 120;
const LETTER_PIXELS = 8;
const ELLIPSIS_PIXELS = 12;

const runKey = ({ order, side }) => `${side} ${order}`;

/** With a `scale`, several charts line up. */
export function Gantt({ plan: { problem, result }, scale, title = "Schedule", onRun }) {
  const [zoom, setZoom] = useState(1);
  const [width, setWidth] = useState(0);
  const frame = useRef(null);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width - NAME_PIXELS));
    observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  const chart = useMemo(
    () =>
      html`<${Chart}
        ...${{ problem, onRun }}
        breakdown=${result.breakdown}
        scale=${scale ?? scaleOf([result.breakdown])}
        pixels=${width * zoom}
      />`,
    [result, scale, width, zoom],
  );
  return html`
    <header>
      <h2>${title}</h2>
      <div class="segments">
        <button aria-label="Zoom out" disabled=${zoom === 1} onClick=${() => setZoom(zoom / 2)}>−</button>
        <button aria-label="Zoom in" disabled=${zoom === MAX_ZOOM} onClick=${() => setZoom(zoom * 2)}>+</button>
      </div>
    </header>
    <div
      class="gantt"
      ref=${frame}
      role="group"
      aria-label="Gantt chart"
      style=${{ "--names": `${NAME_PIXELS}px`, "--zoom": zoom }}
    >
      ${width > 0 && chart}
    </div>
    <${Key} breakdown=${result.breakdown} />
  `;
}

const Key = ({ breakdown }) =>
  html`<div class="key">
    <span class="run colour-0">Run, coloured by board</span>
    <span class="changeover">Changeover</span>
    ${breakdown.exchanges > 0 && html`<span class="kitting">Kitting a cart</span>`}
    ${
      breakdown.lines.some((line) => line.closed?.length) &&
      html`<span class="closed">Closed (drawn short when all are)</span>`
    }
    ${breakdown.late_orders.length > 0 && html`<span class="overdue">Past due</span>`}
    ${breakdown.moved?.length > 0 && html`<span class="moved">Moved</span>`}
  </div>`;

const percent = (share) => `${(100 * share).toFixed(3)}%`;

/** A cut number must not read as another order's, and order numbers differ at their ends. */
function Label({ run: { order, side }, board, pixels }) {
  const room = Math.floor((pixels - 5) / LETTER_PIXELS);
  const tail = Math.floor((pixels - 5 - ELLIPSIS_PIXELS) / LETTER_PIXELS);
  if (order.length > room && tail < 2) return null;
  const name = order.length <= room ? order : `…${order.slice(-tail).replace(/^[-/ ]/, "")}`;
  return html`<b>${name}</b><small>${room < 10 ? side : `${side} · ${board}`}</small>`;
}

function Chart({ problem, breakdown, scale, pixels, onRun }) {
  const orders = new Map(problem.orders.map((order) => [order.id, order]));
  const boards = [...new Set(problem.orders.map((order) => order.board))].sort();
  const moved = new Set(breakdown.moved?.map(runKey));
  const runsOn = Map.groupBy(breakdown.runs, (run) => run.line);
  const { days, hours } = ticksOf(problem, scale, pixels);
  const share = ({ start, end }) => scale.at(end) - scale.at(start);
  const place = (stretch) => ({ left: percent(scale.at(stretch.start)), width: percent(share(stretch)) });
  const bars = (look, stretch, closed, title) =>
    openPieces(stretch, closed).map((piece) => html`<i class=${look} style=${place(piece)} title=${title} />`);

  const now = secondsAt(problem, Date.now());
  const nowMark = now > 0 && now < scale.end && html`<i class="now" style=${{ left: percent(scale.at(now)) }} />`;

  function runBars(run, closed) {
    const { board, due } = orders.get(run.order);
    const what = `${run.order}, ${run.side}`;
    const title = [what, `${number(run.quantity)} of ${board}`, stretchText(problem, run)].join("\n");
    const look = `run colour-${boards.indexOf(board) % COLOURS} ${moved.has(runKey(run)) ? "moved" : ""}`;
    const changeover = {
      start: run.changeover_start ?? run.start - run.changeover.time,
      end: run.changeover_end ?? run.start,
    };
    return [
      bars("changeover", changeover, closed, `Changeover for ${what}: ${duration(run.changeover.time)}`),
      openPieces(run, closed).map(
        (piece) =>
          html`<button
            class=${look}
            style=${place(piece)}
            title=${title}
            aria-label=${what}
            onClick=${() => onRun?.(run)}
          >
            <${Label} run=${run} board=${board} pixels=${share(piece) * pixels} />
          </button>`,
      ),
      due && bars("overdue", { start: Math.max(run.start, secondsAt(problem, due)), end: run.end }, closed),
    ];
  }

  function rows({ line, closed, production_time, changeover_time }) {
    const runs = runsOn.get(line) ?? [];
    const shading = (closed ?? []).map((stretch) => html`<i class="closed" style=${place(stretch)} />`);
    const kitting = runs.flatMap((run) =>
      (run.changeover.exchanges ?? []).flatMap((cart) =>
        bars(
          "kitting",
          cart,
          closed,
          `${cart.machine}, ${cart.bank}: ${counted(cart.load.length, "feeder")} for ${run.order}`,
        ),
      ),
    );
    return html`
      <div class="row">
        <div class="name" title=${line}>
          <b>${line}</b><small>${duration(production_time + changeover_time)}</small>
        </div>
        <div class="lane">${shading}${runs.map((run) => runBars(run, closed))}${nowMark}</div>
      </div>
      ${
        kitting.length > 0 &&
        html`<div class="row crew">
          <div class="name"><small>Kitting</small></div>
          <div class="lane">${shading}${kitting}</div>
        </div>`
      }
    `;
  }

  const labels = (look, ticks) =>
    ticks.map(({ at, text }) => html`<span class=${look} style=${{ left: percent(at) }}>${text}</span>`);
  return html`
    <div class="row axis">
      <div class="name" />
      <div class="lane">${labels("day", days)}${labels("hour", hours)}</div>
    </div>
    ${breakdown.lines.map(rows)}
  `;
}
