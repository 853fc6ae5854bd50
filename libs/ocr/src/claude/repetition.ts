/** A unit of text that follows itself again and again. */
interface Repeat {
  start: number;
  end: number;
  unit: string;
}

const MAX_UNIT_LENGTH = 1000;
/** Refrains and chants stay under one of these. */
const MIN_REPEATS = 10;
const MIN_LENGTH = 300;
/** Empty table rows, lines to fill in and dot leaders repeat on real pages too, though not for this long. */
const MAX_FILLER_LENGTH = 5000;
const FILLER = /\||_{3}|\.{4}|^\P{L}*$/u;

/** The text with a repetition loop cut down to one round, or null if it has none. `cutOff` is for a reply that never ended. */
export function withoutLoop(text: string, cutOff: boolean): string | null {
  let rest = text;
  let openEnded = cutOff;
  for (let period = 1; period <= Math.min(MAX_UNIT_LENGTH, rest.length / MIN_REPEATS); period++) {
    let [kept, from] = ['', 0];
    for (const { start, end, unit } of repeatsIn(rest, period)) {
      const endless = (openEnded && end === rest.length) || end - start > MAX_FILLER_LENGTH;
      if (!endless && FILLER.test(unit)) continue;
      kept += rest.slice(from, start + period + ((end - start) % period));
      from = end;
    }
    if (from === rest.length) openEnded = false;
    if (from > 0) rest = kept + rest.slice(from);
  }
  return rest === text ? null : rest;
}

function* repeatsIn(text: string, period: number): Generator<Repeat> {
  // The last round may lack its closing space or line end.
  const least = Math.max(MIN_LENGTH, period * MIN_REPEATS - 2);
  let start = 0;
  for (let end = period; end <= text.length; end++) {
    if (end < text.length && text.charCodeAt(end) === text.charCodeAt(end - period)) continue;
    if (end - start >= least) yield { start, end, unit: text.slice(start, start + period) };
    start = end - period + 1;
  }
}
