import { matchesIn } from './terms.ts';

/** About `length` characters on one line, from where the text has most of the query's words. */
export function excerptOf(text: string, query: string, length = 280): string {
  const line = text.replaceAll(/\s+/g, ' ').trim();
  const matches = matchesIn(line, query);
  const lead = length >> 2;
  let [start, most] = [0, 0];
  for (const [at, first] of matches.entries()) {
    const near = matches.slice(at, at + length).filter(({ end }) => end <= first.start + length - lead);
    const distinct = new Set(near.map(({ term }) => term)).size;
    if (distinct > most) [start, most] = [Math.max(Math.min(first.start - lead, line.length - length), 0), distinct];
  }
  let shown = line.slice(start, start + length);
  if (start > 0) shown = `…${shown.replace(/^\S{0,20} /, '')}`;
  if (start + length < line.length) shown = `${shown.replace(/ \S{0,20}$/, '')}…`;
  return shown.toWellFormed();
}
