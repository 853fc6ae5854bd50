/** An element of XML or HTML. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: (Element | string)[];
}

/** Browsers nest no deeper either. What lies below is attached at this depth, so that no walk runs out of stack. */
export const DEEPEST = 256;

export function elements(parent: Element | undefined, name?: string): Element[] {
  return (parent?.children ?? []).filter(
    (node): node is Element => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

/** The first element at this path below `parent`. */
export function child(parent: Element | undefined, ...path: string[]): Element | undefined {
  let found = parent;
  for (const name of path) {
    found = found?.children.find((node): node is Element => typeof node !== 'string' && node.name === name);
  }
  return found;
}

/** The outermost elements below `parent` that fit, in order. */
export function descendants(parent: Element | undefined, fits: string | ((element: Element) => boolean)): Element[] {
  const found: Element[] = [];
  const visit = (element: Element): void => {
    if (typeof fits === 'string' ? element.name === fits : fits(element)) found.push(element);
    else elements(element).forEach(visit);
  };
  elements(parent).forEach(visit);
  return found;
}

export function textOf(element: Element | undefined): string {
  return (element?.children ?? []).map((node) => (typeof node === 'string' ? node : textOf(node))).join('');
}

/** The `val` of the element at this path, which is how Office states most properties. */
export const valueOf = (parent: Element | undefined, ...path: string[]): string | undefined =>
  child(parent, ...path)?.attributes.val;

/** Undefined for what is missing or no whole number. */
export function integer(text: string | undefined): number | undefined {
  const value = Number.parseInt(text ?? '', 10);
  return Number.isSafeInteger(value) ? value : undefined;
}
