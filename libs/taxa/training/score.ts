import type { Treatment } from '../src/treatments.ts';
import type { Block } from './articles.ts';

export interface Tally {
  right: number;
  found: number;
  labelled: number;
}

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/-(?:\s*\n\s*)?/g, '')
      .match(/\p{L}+/gu) ?? []
  );
}

const openingOf = (name: string): string => wordsOf(name).slice(0, 2).join(' ');

/** A treatment is right when its first two words are those of a labelled name that has a description. */
export function tallyNames(blocks: readonly Block[], found: readonly Treatment[]): Tally {
  const labelled = labelledTreatments(blocks);
  const left = new Set(labelled);
  for (const { taxon } of found) {
    const match = [...left].find(({ openings }) => openings.includes(openingOf(taxon)));
    if (match) left.delete(match);
  }
  return { right: labelled.length - left.size, found: found.length, labelled: labelled.length };
}

/** Counts the runs of three words that the found and the labelled descriptions share. */
export function tallyDescriptions(blocks: readonly Block[], found: readonly Treatment[]): Tally {
  const [wanted, given] = [labelledTreatments(blocks), found].map((treatments) => {
    const words = wordsOf(treatments.map(({ description }) => description).join('\n'));
    return words.slice(2).map((word, at) => `${words[at]} ${words[at + 1]} ${word}`);
  });
  const unused = Map.groupBy(wanted!, (triple) => triple);
  const right = given!.filter((triple) => unused.get(triple)?.pop()).length;
  return { right, found: given!.length, labelled: wanted!.length };
}

function labelledTreatments(blocks: readonly Block[]): { openings: string[]; description: string }[] {
  const treatments = [{ openings: [] as string[], description: '' }];
  for (const { text, label } of blocks) {
    if (label === 'Nomenclature') {
      if (treatments.at(-1)!.description) treatments.push({ openings: [], description: '' });
      treatments.at(-1)!.openings.push(openingOf(text));
    } else if (label === 'Description' || label === 'Diagnosis') treatments.at(-1)!.description += `${text}\n`;
  }
  return treatments.filter(({ openings, description }) => openings.length > 0 && description);
}

const totalOf = (tallies: readonly Tally[], key: keyof Tally): number =>
  tallies.reduce((sum, tally) => sum + tally[key], 0);

export function f1Of(tallies: readonly Tally[]): number {
  return (2 * totalOf(tallies, 'right')) / Math.max(totalOf(tallies, 'found') + totalOf(tallies, 'labelled'), 1);
}

export function summaryOf(tallies: readonly Tally[]): string {
  const share = (of: keyof Tally): string => (totalOf(tallies, 'right') / Math.max(totalOf(tallies, of), 1)).toFixed(3);
  return `F1 ${f1Of(tallies).toFixed(3)} (precision ${share('found')}, recall ${share('labelled')})`;
}
