import { elements, textOf, valueOf, type Element } from '../tree.ts';

const AROUND = new Map<string, [string, string]>([
  ['num', ['(', ')/']],
  ['den', ['(', ')']],
  ['sup', ['^(', ')']],
  ['sub', ['_(', ')']],
  ['rad', ['√(', ')']],
]);

/** What stands before and after a part of an equation, so that it keeps its meaning on one line. */
export function signsAround(element: Element): [before: string, after: string] {
  if (element.name === 'nary') return [valueOf(element, 'naryPr', 'chr') ?? '∫', ''];
  if (element.name === 'd') return [valueOf(element, 'dPr', 'begChr') ?? '(', valueOf(element, 'dPr', 'endChr') ?? ')'];
  return (element.children.length > 0 && AROUND.get(element.name)) || ['', ''];
}

/** The text of a run or an equation on a slide. */
export function linearText(element: Element): string {
  if (element.name === 't') return textOf(element);
  const [before, after] = signsAround(element);
  return before + elements(element).map(linearText).join('') + after;
}
