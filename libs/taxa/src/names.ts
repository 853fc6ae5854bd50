import { opensWithName, shows, SYNONYM_MARK } from './cues.ts';
import type { Judged } from './descriptions.ts';
import { chanceAsName, chanceOf } from './roles.ts';

/** How probable a unit must be as a name to open a treatment. The more it reads like one, the less it needs. */
const LEAST_NAME = { anyWording: 0.6, cued: 0.4, binomial: 0.3, newTaxon: 0.1, overDescription: 0.03 };
/** A short binomial that opens its paragraph is a name if a description this probable follows within so many letters. */
const HEADING = { longest: 150, description: 0.9, reach: 400 };

export function isName(unit: Judged): boolean {
  const sureness = chanceAsName(unit.odds);
  if (sureness <= LEAST_NAME.newTaxon || !/\p{L}{4}/u.test(unit.text)) return false;
  if (shows(unit, 'novelty') && !shows(unit, 'verb') && unit.text.length <= HEADING.longest) return true;
  if (opensWithName(unit.text)) return sureness > LEAST_NAME.binomial;
  const cued = shows(unit, 'novelty') || shows(unit, 'rank') || shows(unit, 'authors');
  return sureness > (cued ? LEAST_NAME.cued : LEAST_NAME.anyWording);
}

/** Whether a unit is a bare name, without the authors that the model goes by, just above a description or a narrative. */
export function heads(units: readonly Judged[], at: number): boolean {
  const unit = units[at]!;
  if (chanceAsName(unit.odds) <= LEAST_NAME.overDescription) return false;
  if (unit.text.length > HEADING.longest || !opensWithName(unit.text)) return false;
  const below = units[at + 1];
  if (below?.narrative && below.section !== unit.section && !shows(unit, 'verb')) return true;
  for (let next = at + 1, gap = 0; next < units.length && gap < HEADING.reach; gap += units[next++]!.text.length) {
    if (units[next]!.described > HEADING.description) return true;
  }
  return false;
}

/** An entry in a checklist or an index leaves out the genus. A new name that looks so has only lost its capital. */
export function isListEntry(unit: Judged): boolean {
  return /^\p{Ll}{4,}\b/u.test(unit.text) && !shows(unit, 'novelty');
}

/** Whether a name belongs under the `first` one before it, rather than taking its place. */
export function isSynonym(unit: Judged, first: Judged): boolean {
  if (SYNONYM_MARK.test(unit.text) || openingOf(unit) === openingOf(first)) return true;
  // A citation on a line of its own, such as "Syst. Mycol. 2: 14", has the shape of a name with its author.
  const namesNothing = !opensWithName(unit.text) && !shows(unit, 'novelty') && !shows(unit, 'rank');
  return (namesNothing && opensWithName(first.text)) || chanceOf(unit.odds, 'name') < chanceAsName(first.odds) / 2;
}

function openingOf({ text }: Judged): string {
  return String(text.match(/\p{L}{3,}/gu)?.slice(0, 2));
}

/** A new species' name without a heading or a running header that has run into it. */
export function fromName(unit: Judged): string {
  const { text } = unit;
  if (opensWithName(text) || !shows(unit, 'novelty') || shows(unit, 'rank')) return text;
  const start = text
    .matchAll(/(?<= )\p{Lu}\p{Ll}+ (?!spec\.)\p{Ll}{3}/gu)
    .find(({ index }) => opensWithName(text.slice(index)));
  return text.slice(start?.index);
}
