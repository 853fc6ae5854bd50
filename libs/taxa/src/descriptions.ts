import { narrates, PARTS, portrays } from './cues.ts';
import { chanceAsName, chanceOf, type Odds } from './roles.ts';
import type { Unit } from './units.ts';

/** Labellers often file narrative under remarks, so the model underrates it: its odds are multiplied by this. */
const NARRATIVE_ODDS = 4;
/** The share of a unit's chance as a description that comes from its whole paragraph. */
const PARAGRAPH_WEIGHT = 0.5;
/** Shares of a paragraph's letters, between which it is a narrative. */
const NARRATIVE = { leastDescribed: 0.08, leastPortraying: 0.3, mostAside: 0.3 };

/** A unit with what the model makes of it. */
export interface Judged extends Unit {
  odds: Odds;
  /** How probable it is as a description, given its own odds and those of its paragraph. */
  described: number;
  /** Whether its paragraph tells what an organism is like. Such a one may describe a taxon, or be a remark on it. */
  narrative: boolean;
  /** Whether its paragraph opens with a label such as "Notes". */
  remark: boolean;
}

export function judged(units: readonly Unit[], odds: readonly Odds[]): Judged[] {
  const alone = units.map((unit, at) => {
    const chance = chanceOf(odds[at]!, 'description');
    const described = narrates(unit) ? (chance * NARRATIVE_ODDS) / (chance * NARRATIVE_ODDS + 1 - chance) : chance;
    return { ...unit, odds: odds[at]!, described };
  });
  return paragraphsOf(alone).flatMap((paragraph) => {
    const letters = paragraph.reduce((sum, { text }) => sum + text.length, 0);
    const share = (of: (unit: (typeof alone)[number]) => number): number =>
      paragraph.reduce((sum, unit) => sum + of(unit) * unit.text.length, 0) / letters;
    const whole = share(({ described }) => described);
    const narrative =
      whole >= NARRATIVE.leastDescribed &&
      share((unit) => Number(portrays(unit))) >= NARRATIVE.leastPortraying &&
      share((unit) => chanceOf(unit.odds, 'key', 'aside', 'reference')) < NARRATIVE.mostAside;
    const remark = PARTS.notes.test(paragraph[0]!.text);
    return paragraph.map((unit) => ({
      ...unit,
      described: unit.described + PARAGRAPH_WEIGHT * (whole - unit.described),
      narrative,
      remark,
    }));
  });
}

/**
 * Paragraphs can run together in one section. So the label of a specimen list or of remarks opens a new one, and a
 * name is a paragraph by itself.
 */
function paragraphsOf<T extends Unit & { odds: Odds }>(units: readonly T[]): T[][] {
  const names = ({ odds }: T): boolean => chanceAsName(odds) > 0.5;
  const isLabelled = ({ text }: T): boolean => PARTS.specimens.test(text) || PARTS.notes.test(text);
  const paragraphs: T[][] = [];
  for (const [at, unit] of units.entries()) {
    if (unit.opens || names(units[at - 1]!) || names(unit) || isLabelled(unit)) paragraphs.push([]);
    paragraphs.at(-1)!.push(unit);
  }
  return paragraphs;
}
