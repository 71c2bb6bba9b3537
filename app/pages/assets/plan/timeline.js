// A plan's time: seconds from its start, and where they lie along a chart.

import { HOUR, clockText, dayText, fromLocal, midnight, timeText, toLocal } from "../core/time.js";
import { duration, sum } from "../core/wording.js";

/** Time in which every line is closed is drawn at this share of its length. */
const CLOSED_SHARE = 0.12;
const HOUR_STEPS = [1, 2, 4, 6, 12];

const momentOf = (problem, seconds) => Date.parse(problem.starts_at) + seconds * 1000;

export const secondsAt = (problem, moment) => (new Date(moment) - Date.parse(problem.starts_at)) / 1000;

/** From the nearest second, as in the API's moments. */
export const momentText = (problem, seconds) =>
  problem.starts_at ? timeText(momentOf(problem, Math.round(seconds))) : duration(seconds);

export const stretchText = (problem, { start, end }) => `${momentText(problem, start)} to ${momentText(problem, end)}`;

/** The stretches of `{start, end}` that lie outside the `closed` ones, which are in order. */
export function openPieces({ start, end }, closed = []) {
  const pieces = [];
  for (const gap of closed) {
    if (gap.start >= end) break;
    if (gap.start > start) pieces.push({ start, end: gap.start });
    start = Math.max(start, gap.end);
  }
  return end > start ? [...pieces, { start, end }] : pieces;
}

export const openSeconds = (stretch, closed) => sum(openPieces(stretch, closed), ({ start, end }) => end - start);

/** One scale for plans that start together: `at(seconds)` is from 0 to 1. */
export function scaleOf(breakdowns) {
  const end = Math.max(60, ...breakdowns.map(({ makespan }) => makespan));
  const open = breakdowns.flatMap(({ lines, makespan }) =>
    lines.flatMap(({ closed }) => openPieces({ start: 0, end: makespan }, closed)),
  );
  const closed = openPieces(
    { start: 0, end },
    open.toSorted((a, b) => a.start - b.start),
  );
  const drawn = (seconds) =>
    CLOSED_SHARE * seconds + (1 - CLOSED_SHARE) * openSeconds({ start: 0, end: seconds }, closed);
  const length = drawn(end) * 1.01;
  return { end, closed, at: (seconds) => drawn(seconds) / length };
}

/** Labels `{at, text}` for days and for hours, no nearer to each other than they are wide on a chart of `pixels`. */
export function ticksOf(problem, scale, pixels) {
  const spaced = (ticks, width) => {
    const kept = [];
    for (const { seconds, text } of ticks) {
      const at = scale.at(seconds);
      if (seconds >= 0 && seconds < scale.end && !(at - kept.at(-1)?.at < width / pixels)) kept.push({ at, text });
    }
    return kept;
  };
  if (!problem.starts_at) {
    const step =
      [60, 300, 900, 3600, 4 * 3600].find((step) => scale.at(step) * pixels > 80) ??
      Math.ceil(scale.end / 36_000) * 3600;
    const seconds = Array.from({ length: Math.ceil(scale.end / step) }, (_, index) => index * step);
    return {
      days: [],
      hours: spaced(
        seconds.map((seconds) => ({ seconds, text: duration(seconds) })),
        70,
      ),
    };
  }

  const days = [];
  for (let day = midnight(problem.starts_at); secondsAt(problem, day) < scale.end; day = midnight(day, 1)) {
    const stretch = { start: Math.max(0, secondsAt(problem, day)), end: secondsAt(problem, midnight(day, 1)) };
    if (openSeconds(stretch, scale.closed) > 0) days.push({ day, seconds: stretch.start, text: dayText(day) });
  }
  const hourPixels = (pixels * HOUR) / 1000 / openSeconds({ start: 0, end: scale.end }, scale.closed);
  const step = HOUR_STEPS.find((step) => step * hourPixels > 52);
  const hours = (step ? days : [])
    .flatMap(({ day }) =>
      Array.from(
        { length: 24 / step },
        (_, index) => `${toLocal(day).slice(0, 11)}${String(index * step).padStart(2, "0")}:00`,
      ),
    )
    .map((local) => ({ seconds: secondsAt(problem, fromLocal(local)), text: clockText(fromLocal(local)) }))
    .filter(({ seconds }) => !scale.closed.some(({ start, end }) => start <= seconds && seconds < end));
  return { days: spaced(days, 74), hours: spaced(hours, 42) };
}
