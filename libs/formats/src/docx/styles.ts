import { child, elements, valueOf, type Element } from '../tree.ts';

/** Word's own styles are three or four deep. A longer chain is cut, as it may be a loop. */
const LONGEST_CHAIN = 16;

/** A document's styles. Their ids are translated, but the names of Word's own are always English. */
export class Styles {
  readonly #byId: Map<string | undefined, Element>;
  readonly #standard: Element | undefined;
  readonly #chains = new Map<string | undefined, Element[]>();
  /** Holds the `rPr` that applies where no style says otherwise. */
  readonly defaults: Element | undefined;

  constructor(root: Element | undefined) {
    const styles = elements(root, 'style');
    this.#byId = new Map(styles.map((style) => [style.attributes.styleId ?? '', style]));
    this.#standard = styles.find(({ attributes }) => attributes.type === 'paragraph' && attributes.default === '1');
    this.defaults = child(root, 'docDefaults', 'rPrDefault');
  }

  /** The style and those that it is based on, nearest first. */
  chain(id: string | undefined): Element[] {
    let chain = this.#chains.get(id);
    if (chain) return chain;
    this.#chains.set(id, (chain = []));
    for (let style = this.#byId.get(id); style && chain.length < LONGEST_CHAIN;) {
      chain.push(style);
      style = this.#byId.get(valueOf(style, 'basedOn'));
    }
    return chain;
  }

  ofParagraph(paragraph: Element): Element[] {
    const chain = this.chain(valueOf(paragraph, 'pPr', 'pStyle'));
    return chain.length > 0 ? chain : this.chain(this.#standard?.attributes.styleId);
  }
}

/** The property at this path, from the first of these elements and styles that sets it. */
export function inherited(sources: readonly (Element | undefined)[], ...path: string[]): Element | undefined {
  for (const source of sources) {
    const found = child(source, ...path);
    if (found) return found;
  }
  return undefined;
}

/** A switch such as `<w:b/>` is on unless its value says that it is off. */
export const isOn = (element: Element | undefined): boolean =>
  element !== undefined && !['0', 'false', 'off'].includes(element.attributes.val ?? '');
