import { judged, type Judged } from './descriptions.ts';
import { legendsOf } from './legends.ts';
import { classify, type Model } from './model.ts';
import { fromName, heads, isListEntry, isMarkedHeading, isName, isSynonym } from './names.ts';
import { chanceOf } from './roles.ts';
import { unitsOf, type SectionText, type Unit } from './units.ts';

export interface Treatment {
  /** The name with its authors and synonyms. */
  taxon: string;
  description: string;
  /** The index of the section in which the name stands. */
  section: number;
}

/** A unit is part of a description if that is more probable than not. */
const LEAST_DESCRIPTION = 0.5;
/** With this many letters that are this probable, a treatment has a formal description, and its narrative is remarks. */
const FORMAL = { letters: 200, described: 0.85 };
/** A narrative describes a taxon only if fewer letters of other text than this stand between it and the name. */
const NARRATIVE_REACH = 200;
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

interface Draft {
  names: Judged[];
  /** Its description, and the narrative that follows its name. */
  body: Judged[];
  /** Letters of other text since its last name or description. */
  gap: number;
  /** Letters since its name that are neither description nor narrative. */
  passed: number;
}

const describes = ({ described }: Judged): boolean => described > LEAST_DESCRIPTION;

export function findTreatments(sections: readonly SectionText[], model: Model): Treatment[] {
  const units = unitsOf(sections).filter(({ section }) => sections[section]!.kind !== 'table');
  const legends = legendsOf(units);
  return draftsOf(judged(units, classify(units, model)).filter(({ section }) => !legends.has(section)))
    .filter(({ names }) => !isListEntry(names[0]!))
    .map(treatmentOf)
    .filter(({ description }) => description.length >= SHORTEST_DESCRIPTION);
}

/** Gathers each name with the synonyms and the description that follow it. */
function draftsOf(units: readonly Judged[]): Draft[] {
  const drafts: Draft[] = [];
  for (const [at, unit] of units.entries()) {
    const open = drafts.at(-1);
    if (open && unit.opens && BACK_MATTER.test(unit.text)) open.gap = open.passed = Infinity;
    const naming = open !== undefined && open.gap < SYNONYM_REACH && !open.body.some(describes);
    const belongs = naming
      ? isSynonym(unit, open.names[0]!)
      : open !== undefined && open.gap < OTHER_STATE.reach && OTHER_STATE.label.test(unit.text);
    const named = isName(unit) || isMarkedHeading(unit);
    const isHeading = (!naming || open.body.length > 0) && heads(units, at);
    if ((named && !belongs) || (isHeading && (naming || !belongs))) {
      drafts.push({ names: [unit], body: [], gap: 0, passed: 0 });
    } else if (naming && chanceOf(unit.odds, 'name', 'synonym', 'citation') > 0.5) {
      open.names.push(unit);
      open.gap = 0;
    } else if (open && open.gap < DESCRIPTION_REACH && describes(unit)) {
      open.body.push(unit);
      open.gap = 0;
    } else if (open && chanceOf(unit.odds, 'aside') < 0.5) {
      open.gap += unit.text.length;
      if (unit.narrative && open.passed < NARRATIVE_REACH) open.body.push(unit);
      else open.passed += unit.text.length;
    }
  }
  return drafts;
}

function treatmentOf({ names: [first, ...synonyms], body }: Draft): Treatment {
  const proper = body.filter((unit) => describes(unit) && !unit.remark);
  const isFormal = textOf(proper.filter(({ described }) => described > FORMAL.described)).length >= FORMAL.letters;
  return {
    taxon: textOf([{ ...first!, text: fromName(first!) }, ...synonyms]),
    description: textOf(isFormal ? proper : body),
    section: first!.section,
  };
}

function textOf(units: readonly Unit[]): string {
  return units
    .map(({ text, section }, at) => (at === 0 ? '' : section === units[at - 1]!.section ? ' ' : '\n') + text)
    .join('');
}
