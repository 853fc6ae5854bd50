import { numeral } from '../numerals.ts';
import { child, elements, integer, valueOf, type Element } from '../tree.ts';
import { inherited, isOn, type Styles } from './styles.ts';

const LEVELS = 9;
/** A label is a few words at most, and every item repeats it. */
const LONGEST_PATTERN = 200;

interface List {
  levels: (Element | undefined)[];
  /** Shared by all lists of one abstract definition, which is how Word continues a list. */
  counts: (number | undefined)[];
  /** Where this list starts a level afresh, until it has done so. */
  restarts: Map<number, number>;
}

/** Word stores no numbers, only the rules. This counts the paragraphs as Word does, so it must see them in order. */
export class Numbering {
  readonly #lists = new Map<string | undefined, List>();

  constructor(root: Element | undefined, styles: Styles) {
    const byId = (name: string, key: string): Map<string | undefined, Element> =>
      new Map(elements(root, name).map((element) => [element.attributes[key] ?? '', element]));
    const [abstracts, lists] = [byId('abstractNum', 'abstractNumId'), byId('num', 'numId')];
    const abstractOf = (list: Element | undefined): Element | undefined =>
      abstracts.get(valueOf(list, 'abstractNumId'));
    const counts = new Map<Element | undefined, List['counts']>();
    for (const [id, list] of lists) {
      // A list style's definition lies with the list that the style names.
      const [style] = styles.chain(valueOf(abstractOf(list), 'numStyleLink'));
      const abstract = abstractOf(lists.get(valueOf(style, 'pPr', 'numPr', 'numId'))) ?? abstractOf(list);
      if (!counts.has(abstract)) counts.set(abstract, []);
      const restarts = new Map<number, number>();
      const levels = Array.from({ length: LEVELS }, (_, level) => {
        const isOwn = ({ attributes }: Element): boolean => integer(attributes.ilvl) === level;
        const override = elements(list, 'lvlOverride').find(isOwn);
        const start = integer(valueOf(override, 'startOverride'));
        if (start !== undefined) restarts.set(level, start);
        return child(override, 'lvl') ?? elements(abstract, 'lvl').find(isOwn);
      });
      this.#lists.set(id, { levels, counts: counts.get(abstract)!, restarts });
    }
  }

  /** The label of the next paragraph, such as `2.1` or `(a)`. A bullet has `bullet` set and no text. */
  next(paragraph: Element, styles: readonly Element[]): { text: string; bullet: boolean } | undefined {
    const stated = (name: string): string | undefined =>
      inherited([paragraph, ...styles], 'pPr', 'numPr', name)?.attributes.val;
    const list = this.#lists.get(stated('numId'));
    if (!list) return undefined;
    const { levels, counts, restarts } = list;
    const styleId = styles[0]?.attributes.styleId;
    const linked = styleId === undefined ? -1 : levels.findIndex((level) => valueOf(level, 'pStyle') === styleId);
    const at = integer(stated('ilvl')) ?? Math.max(0, linked);
    const level = levels[at];
    if (!level) return undefined;

    const startOf = (index: number): number => restarts.get(index) ?? integer(valueOf(levels[index], 'start')) ?? 0;
    for (let above = 0; above < at; above++) counts[above] ??= startOf(above);
    counts[at] = restarts.has(at) || counts[at] === undefined ? startOf(at) : counts[at] + 1;
    restarts.delete(at);
    for (let below = at + 1; below < LEVELS; below++) {
      if (at < (integer(valueOf(levels[below], 'lvlRestart')) ?? LEVELS)) counts[below] = undefined;
    }

    if (valueOf(level, 'numFmt') === 'bullet') return { text: '', bullet: true };
    const isLegal = isOn(child(level, 'isLgl'));
    const pattern = (valueOf(level, 'lvlText') ?? '').slice(0, LONGEST_PATTERN);
    const text = pattern.replace(/%([1-9])/g, (_, digit: string) => {
      const index = Number(digit) - 1;
      const format = valueOf(levels[index], 'numFmt');
      return numeral(counts[index] ?? startOf(index), isLegal && format !== 'decimalZero' ? 'decimal' : format);
    });
    return text.trim() === '' ? undefined : { text, bullet: false };
  }
}
