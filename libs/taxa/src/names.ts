import { opensWithHigherName, opensWithName } from './binomials.ts';
import { shows, SYNONYM_MARK } from './cues.ts';
import type { Judged } from './descriptions.ts';
import { chanceAsName, chanceOf } from './roles.ts';

/** How probable a unit must be as a name to open a treatment. The more it reads like one, the less it needs. */
const LEAST_NAME = { anyWording: 0.6, cued: 0.4, binomial: 0.3, newTaxon: 0.1, overDescription: 0.03 };
/** A short name that opens its paragraph is a heading if a description this probable follows within so many letters. */
const HEADING = { longest: 150, description: 0.9, reach: 400 };
/** Keys, captions and references name taxa too. A unit that is more probable than this as one opens no treatment. */
const MOST_ELSEWHERE = 0.5;
/** A name takes the place of the one before it only if the model is nearly as sure of it. */
const RIVAL = 0.9;
/** The type of a taxon is a detail of its treatment, though it cites a name. */
const TYPE = /^\W*(?:(?:holo|lecto|neo)?typ(?:e|us)(?: species| generis)?|species typica) ?[:.—–]/i;
/** Keys and remarks cut the genus short. A heading spells it out. */
const SHORT_GENUS = /^\P{L}*\p{Lu}\./u;

const standsElsewhere = (unit: Judged): boolean => chanceOf(unit.odds, 'key', 'aside', 'reference') > MOST_ELSEWHERE;

/** A sentence about a taxon may open with its name too. */
const isProse = (unit: Judged): boolean => shows(unit, 'verb') || shows(unit, 'size');

export function isName(unit: Judged): boolean {
  const sureness = chanceAsName(unit.odds);
  if (sureness <= LEAST_NAME.newTaxon || !/\p{L}{4}/u.test(unit.text)) return false;
  if (standsElsewhere(unit) || TYPE.test(unit.text)) return false;
  if (shows(unit, 'novelty') && !shows(unit, 'verb') && unit.text.length <= HEADING.longest) return true;
  if (shows(unit, 'name') && !isProse(unit)) return sureness > LEAST_NAME.binomial;
  const cued = shows(unit, 'novelty') || shows(unit, 'rank') || shows(unit, 'authors');
  return sureness > (cued ? LEAST_NAME.cued : LEAST_NAME.anyWording);
}

/** Whether a unit is a name and little else, at the start of its paragraph. */
function looksLikeHeading(unit: Judged): boolean {
  if (!unit.opens || unit.text.length > HEADING.longest || standsElsewhere(unit)) return false;
  if (isProse(unit) || SHORT_GENUS.test(unit.text)) return false;
  return shows(unit, 'name') || opensWithHigherName(unit.text);
}

/**
 * Journals number the headings of treatments, or end them with the taxon's figures. Labellers often pass over such
 * headings, so the model's doubt of them does not count.
 */
export function isMarkedHeading(unit: Judged): boolean {
  return (shows(unit, 'numbered') || shows(unit, 'figureAtEnd')) && looksLikeHeading(unit);
}

/** Whether a unit is a bare name, without the citation that the model goes by, just above a description or a narrative. */
export function heads(units: readonly Judged[], at: number): boolean {
  const unit = units[at]!;
  if (chanceAsName(unit.odds) <= LEAST_NAME.overDescription || !looksLikeHeading(unit)) return false;
  const below = units[at + 1];
  if (below?.narrative && below.opens) return true;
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
  if (isMarkedHeading(unit)) return false;
  const isNew = shows(unit, 'novelty') && chanceOf(unit.odds, 'name') > chanceOf(unit.odds, 'synonym');
  if (isMarkedHeading(first) && !shows(unit, 'numbered') && !isNew) return true;
  // A citation on a line of its own, such as "Syst. Mycol. 2: 14", has the shape of a name with its author.
  const namesNothing = !shows(unit, 'name') && !shows(unit, 'novelty') && !shows(unit, 'rank');
  return (namesNothing && shows(first, 'name')) || chanceOf(unit.odds, 'name') < chanceAsName(first.odds) * RIVAL;
}

function openingOf({ text }: Judged): string {
  return String(
    text
      .toLowerCase()
      .match(/\p{L}{3,}/gu)
      ?.slice(0, 2),
  );
}

/** A new species' name without a heading or a running header that has run into it. */
export function fromName(unit: Judged): string {
  const { text } = unit;
  if (shows(unit, 'name') || !shows(unit, 'novelty') || shows(unit, 'rank')) return text;
  const start = text
    .matchAll(/(?<= )\p{Lu}\p{Ll}+ (?!spec\.)\p{Ll}{3}/gu)
    .find(({ index }) => opensWithName(text.slice(index)));
  return text.slice(start?.index);
}
