import { replacementOf, type Replacement } from '../content/replacements.ts';
import type { Pdfium } from './library.ts';

/** What the marked content around an object says of it. */
export interface Marks {
  artifact?: boolean;
  /** Its optional content groups, each by the address of its mark or, on a page with many, by its name. */
  layers?: string[];
  replacement?: Replacement;
}

const NONE: Marks = {};
const EMPTY = Buffer.alloc(0);
/** In bytes. A value up to this length is read in one call, through the scratch memory. */
const SHORT_VALUE = 1024;
/** Two layers may share a name, so this many of a page's marks count as layers of their own. Each costs a rendering. */
const MOST_TOLD_APART = 20;

/** Reads the marked content of one page's objects. Objects in one sequence share its mark, which is read once. */
export class MarkReader {
  readonly #pdfium: Pdfium;
  readonly #known = new Map<number, Marks>();
  #layerMarks = 0;
  readonly #actualTexts: { object: number; mark: number; bytes: Buffer }[] = [];

  constructor(pdfium: Pdfium) {
    this.#pdfium = pdfium;
  }

  of(object: number): Marks {
    const { api } = this.#pdfium;
    let marks = NONE;
    for (let index = 0, count = api.FPDFPageObj_CountMarks(object); index < count; index++) {
      const mark = api.FPDFPageObj_GetMark(object, index);
      let known = this.#known.get(mark);
      if (!known) this.#known.set(mark, (known = this.#within(marks, object, mark)));
      marks = known;
    }
    return marks;
  }

  /**
   * Runs `read` while the page has no `ActualText`. PDFium gives such a text the box of its first glyph alone, and
   * repeats it where glyphs step back, so the replacing is left to `WordCollector`.
   */
  withGlyphsOnly<T>(document: number, read: () => T): T {
    const pdfium = this.#pdfium;
    const { api } = pdfium;
    if (this.#actualTexts.length === 0) return read();
    return pdfium.withString('ActualText', (key) => {
      for (const { object, mark } of this.#actualTexts) api.FPDFPageObjMark_RemoveParam(object, mark, key);
      const result = read();
      // Named properties belong to the document, and are read again with the next page that uses them.
      for (const { object, mark, bytes } of this.#actualTexts) {
        const value = api.malloc(bytes.length);
        pdfium.bytes(value, bytes.length).set(bytes);
        api.FPDFPageObjMark_SetBlobParam(document, object, mark, key, value, bytes.length);
        api.free(value);
      }
      return result;
    });
  }

  #within(outer: Marks, object: number, mark: number): Marks {
    const { api } = this.#pdfium;
    const name = this.#sized((buffer, size, length) => api.FPDFPageObjMark_GetName(mark, buffer, size, length))
      .toString('utf16le')
      .replace(/\0$/, '');
    if (name === 'OC') {
      const named = ++this.#layerMarks > MOST_TOLD_APART ? this.#entry(mark, 'Name').toString('latin1') : '';
      const layer = named || `mark ${mark}`;
      return { ...outer, layers: [...(outer.layers ?? []), layer] };
    }
    const marks = name === 'Artifact' ? { ...outer, artifact: true } : outer;
    const bytes = this.#entry(mark, 'ActualText');
    if (bytes.length === 0) return marks;
    this.#actualTexts.push({ object, mark, bytes });
    return { ...marks, replacement: outer.replacement ?? replacementOf(bytes) };
  }

  #entry(mark: number, name: string): Buffer {
    const { api } = this.#pdfium;
    const key = this.#pdfium.constant(name);
    return this.#sized((buffer, size, length) =>
      api.FPDFPageObjMark_GetParamBlobValue(mark, key, buffer, size, length),
    );
  }

  /** Runs a function that fills a buffer and writes the length that it needs. Empty where it fails. */
  #sized(fill: (buffer: number, size: number, length: number) => number): Buffer {
    const pdfium = this.#pdfium;
    if (!fill(pdfium.out + 4, SHORT_VALUE, pdfium.out)) return EMPTY;
    const size = pdfium.int(0);
    if (size <= SHORT_VALUE) return Buffer.from(pdfium.bytes(pdfium.out + 4, size));
    const buffer = pdfium.api.malloc(size);
    fill(buffer, size, pdfium.out);
    const bytes = Buffer.from(pdfium.bytes(buffer, size));
    pdfium.api.free(buffer);
    return bytes;
  }
}
