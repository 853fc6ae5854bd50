import { narrates, opensWithName, SYNONYM_MARK } from './cues.ts';
import { classify, type Model } from './model.ts';
import { chanceOf, type Odds } from './roles.ts';
import { unitsOf, type SectionText, type Unit } from './units.ts';

export interface Treatment {
  /** The name with its authors and synonyms. */
  taxon: string;
  description: string;
  /** The index of the section in which the name stands. */
  section: number;
}

/** How probable a unit must be as a name to open a treatment. One that reads like a binomial needs less. */
const LEAST_NAME = { anyWording: 0.4, binomial: 0.3, overDescription: 0.03 };
/** A short binomial that opens its paragraph is a name if a description this probable follows within so many letters. */
const HEADING = { longest: 150, description: 0.9, reach: 120 };
/** Labellers often file narrative under remarks, so the model underrates it: its odds are multiplied by this. */
const NARRATIVE_ODDS = 4;
/** The share of a unit's chance as a description that comes from its whole paragraph. */
const PARAGRAPH_WEIGHT = 0.5;
/** A little under a half, as a sentence lost from a description is worse than one too many. */
const LEAST_DESCRIPTION = 0.45;
/** A name is followed by its synonyms within this many letters of other text. */
const SYNONYM_REACH = 600;
/** After this many letters of other text a description belongs to some other taxon, or to none. */
const DESCRIPTION_REACH = 10_000;
/** What follows an article's last treatment. */
const BACK_MATTER = /^(?:acknowledge?ments?|references|literature cited)\b/i;
/** Another state of the same fungus, whose description belongs to the same treatment within this many letters. */
const OTHER_STATE = { label: /^\W*(?:(?:syn)?anamorph|teleomorph)/i, reach: 2500 };
/** In letters. Anything shorter is a stray sentence. */
const SHORTEST_DESCRIPTION = 60;
/** An entry in a checklist or an index, which leaves out the genus. */
const BARE_EPITHET = /^\p{Ll}{4,}\b/u;

interface Draft {
  names: Unit[];
  description: Unit[];
  /** Letters of other text since its last unit. */
  gap: number;
  /** How probable its first unit is as a name. */
  sureness: number;
}

export function findTreatments(sections: readonly SectionText[], model: Model): Treatment[] {
  const units = unitsOf(sections).filter(({ section }) => sections[section]!.kind !== 'table');
  return assemble(units, classify(units, model));
}

/** Gathers each name with the synonyms and the description that follow it. A name without a description is dropped. */
function assemble(units: readonly Unit[], odds: readonly Odds[]): Treatment[] {
  const drafts: Draft[] = [];
  const described = descriptionChances(units, odds);
  for (const [at, unit] of units.entries()) {
    const chances = odds[at]!;
    const open = drafts.at(-1);
    const opensSection = units[at - 1]?.section !== unit.section;
    if (open && opensSection && BACK_MATTER.test(unit.text)) open.gap = Infinity;
    const naming = open !== undefined && open.description.length === 0 && open.gap < SYNONYM_REACH;
    const sureness = chanceOf(chances, 'name', 'synonym');
    const isHeading = !naming && opensSection && sureness > LEAST_NAME.overDescription && heads(units, described, at);
    const belongs = naming
      ? isSynonym(unit, chances, open)
      : open !== undefined && open.gap < OTHER_STATE.reach && OTHER_STATE.label.test(unit.text);
    if ((isName(unit, sureness) || isHeading) && !belongs) {
      drafts.push({ names: [unit], description: [], gap: 0, sureness });
    } else if (naming && chanceOf(chances, 'name', 'synonym', 'citation') > 0.5) {
      open.names.push(unit);
      open.gap = 0;
    } else if (open && open.gap < DESCRIPTION_REACH && described[at]! > LEAST_DESCRIPTION) {
      open.description.push(unit);
      open.gap = 0;
    } else if (open && chanceOf(chances, 'aside') < 0.5) open.gap += unit.text.length;
  }
  return drafts
    .map(({ names, description }) => ({
      taxon: textOf(names),
      description: textOf(description),
      section: names[0]!.section,
    }))
    .filter(({ taxon, description }) => description.length >= SHORTEST_DESCRIPTION && !BARE_EPITHET.test(taxon));
}

/** How probable each unit is as a description, given its own odds and those of its paragraph. */
function descriptionChances(units: readonly Unit[], odds: readonly Odds[]): number[] {
  const own = units.map(({ cues }, at) => {
    const chance = chanceOf(odds[at]!, 'description');
    return narrates(cues) ? (chance * NARRATIVE_ODDS) / (chance * NARRATIVE_ODDS + 1 - chance) : chance;
  });
  const sums = new Map<number, { letters: number; described: number }>();
  for (const [at, { section, text }] of units.entries()) {
    const { letters = 0, described = 0 } = sums.get(section) ?? {};
    sums.set(section, { letters: letters + text.length, described: described + own[at]! * text.length });
  }
  return own.map((chance, at) => {
    const { letters, described } = sums.get(units[at]!.section)!;
    return chance + PARAGRAPH_WEIGHT * (described / letters - chance);
  });
}

/** Whether a unit is a bare name, without the authors that the model goes by, just above a description. */
function heads(units: readonly Unit[], described: readonly number[], at: number): boolean {
  const { text } = units[at]!;
  if (text.length > HEADING.longest || !opensWithName(text)) return false;
  for (let next = at + 1, gap = 0; next < units.length && gap < HEADING.reach; gap += units[next++]!.text.length) {
    if (described[next]! > HEADING.description) return true;
  }
  return false;
}

function isName({ text }: Unit, sureness: number): boolean {
  if (sureness > LEAST_NAME.anyWording) return /\p{L}{4}/u.test(text);
  return sureness > LEAST_NAME.binomial && opensWithName(text);
}

/** Whether a name belongs under the one before it, rather than taking its place. */
function isSynonym(unit: Unit, chances: Odds, open: Draft): boolean {
  if (SYNONYM_MARK.test(unit.text) || openingOf(unit) === openingOf(open.names[0]!)) return true;
  return chanceOf(chances, 'name') < open.sureness / 2;
}

function openingOf({ text }: Unit): string {
  return String(text.match(/\p{L}{3,}/gu)?.slice(0, 2));
}

function textOf(units: readonly Unit[]): string {
  return units
    .map(({ text, section }, at) => (at === 0 ? '' : section === units[at - 1]!.section ? ' ' : '\n') + text)
    .join('');
}
