import { numeral } from '../numerals.ts';
import type { Part } from '../office/package.ts';
import { isTrue } from '../office/xml.ts';
import { elements, type Element } from '../tree.ts';

interface Cited {
  mark: string;
  element: Element;
  part: Part;
}

/** Footnotes and endnotes. Word numbers them in the order in which the text cites them. */
export class Notes {
  readonly cited: Cited[] = [];
  readonly #uncited = new Map<string, Omit<Cited, 'mark'>>();
  readonly #counts = new Map<string, number>();

  constructor(document: Part) {
    for (const kind of ['footnote', 'endnote']) {
      const part = document.byType(`${kind}s`);
      if (!part) continue;
      for (const element of elements(part.xml())) {
        this.#uncited.set(`${kind}Reference ${element.attributes.id}`, { element, part });
      }
    }
  }

  /** The mark to write for a reference. A mark of the author's own is already in the text, and in the note. */
  readonly cite = ({ name, attributes }: Element): string => {
    const key = `${name} ${attributes.id}`;
    const note = this.#uncited.get(key);
    if (!note) return '';
    this.#uncited.delete(key);
    let mark = '';
    if (!isTrue(attributes.customMarkFollows)) {
      const count = (this.#counts.get(name) ?? 0) + 1;
      this.#counts.set(name, count);
      mark = numeral(count, name === 'endnoteReference' ? 'lowerRoman' : 'decimal');
    }
    this.cited.push({ ...note, mark });
    return mark;
  };
}
