import { opensWithName, SYNONYM_MARK } from './cues.ts';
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
const LEAST_NAME = { anyWording: 0.4, binomial: 0.2 };
/** A little under a half, as a sentence lost from a description is worse than one too many. */
const LEAST_DESCRIPTION = 0.45;
/** A name is followed by its synonyms within this many letters of other text. */
const SYNONYM_REACH = 600;
/** After this many letters of other text a description belongs to some other taxon, or to none. */
const DESCRIPTION_REACH = 2500;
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
  for (const [at, unit] of units.entries()) {
    const chances = odds[at]!;
    const open = drafts.at(-1);
    const naming = open !== undefined && open.description.length === 0 && open.gap < SYNONYM_REACH;
    const sureness = chanceOf(chances, 'name', 'synonym');
    if (isName(unit, sureness) && !(naming && isSynonym(unit, chances, open))) {
      drafts.push({ names: [unit], description: [], gap: 0, sureness });
    } else if (naming && chanceOf(chances, 'name', 'synonym', 'citation') > 0.5) {
      open.names.push(unit);
      open.gap = 0;
    } else if (open && open.gap < DESCRIPTION_REACH && chanceOf(chances, 'description') > LEAST_DESCRIPTION) {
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
