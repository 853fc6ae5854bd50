import { joinSpans, plain, type Span, type Text } from '../inline.ts';
import { builtInFormat, shown } from '../office/number-formats.ts';
import type { Part } from '../office/package.ts';
import { isTrue } from '../office/xml.ts';
import { child, elements, integer, textOf, valueOf, type Element } from '../tree.ts';

export interface Value extends Text {
  /** It is a number, a date or a truth value, as no label of a column usually is. */
  isFigure: boolean;
}

/** The serial number of 1 January 1970. */
const UNIX_DAY = 25_569;
const DAY_MS = 86_400_000;

/** Returns the way to read a workbook's cells as Excel shows them. */
export function cellReader(workbook: Part, root: Element): (cell: Element) => Value {
  const from1904 = isTrue(child(root, 'workbookPr')?.attributes.date1904);
  const strings: Span[][] = [];
  workbook.byType('sharedStrings')?.requiredXml({ name: 'si', take: (item) => strings.push(spansOf(item)) });
  const sheet = workbook.byType('styles')?.xml();
  const codes = new Map(
    elements(child(sheet, 'numFmts')).map(({ attributes }) => [integer(attributes.numFmtId), attributes.formatCode]),
  );
  const fonts = elements(child(sheet, 'fonts'));
  const styles = elements(child(sheet, 'cellXfs')).map(({ attributes }) => {
    const id = integer(attributes.numFmtId) ?? 0;
    return { code: codes.get(id) ?? builtInFormat(id), struck: isStruck(fonts[integer(attributes.fontId) ?? 0]) };
  });

  function spansIn(cell: Element, code: string | undefined): Span[] {
    const { t: type = 'n' } = cell.attributes;
    const stored = textOf(child(cell, 'v'));
    if (type === 'inlineStr') return spansOf(child(cell, 'is'));
    if (type === 's') return strings[integer(stored) ?? -1] ?? [];
    // Programs other than spreadsheets write formulas without working them out.
    const formula = stored === '' && type !== 'str' ? textOf(child(cell, 'f')) : '';
    if (formula) return [{ text: `=${formula}` }];
    if (type === 'b') return [{ text: stored && (isTrue(stored) ? 'TRUE' : 'FALSE') }];
    if (type === 'n') return [{ text: shown(stored, code, from1904) }];
    const day =
      type === 'd' && code ? Date.parse(/T.*\d$/.test(stored) ? `${stored}Z` : stored) / DAY_MS + UNIX_DAY : NaN;
    return [{ text: Number.isNaN(day) ? unescaped(stored) : shown(String(day), code) }];
  }

  return (cell) => {
    const { code, struck = false } = styles[integer(cell.attributes.s) ?? 0] ?? {};
    const spans = spansIn(cell, code);
    // Any number of cells can show one shared string.
    if (cell.attributes.t === 's') workbook.options.spend(spans.reduce((sum, { text }) => sum + text.length + 1, 0));
    const isFigure = ['n', 'd', 'b'].includes(cell.attributes.t ?? 'n');
    return { ...joinSpans(spans.map((span) => ({ struck, ...span }))), isFigure };
  };
}

/** Plain or rich text. Its phonetic guides are left out. */
function spansOf(item: Element | undefined): Span[] {
  return elements(item).flatMap((element): Span[] => {
    if (element.name === 't') return [{ text: unescaped(textOf(element)) }];
    if (element.name !== 'r') return [];
    const look = child(element, 'rPr');
    const raised = valueOf(look, 'vertAlign') === 'superscript';
    return [{ text: unescaped(textOf(child(element, 't'))), raised, ...(look && { struck: isStruck(look) }) }];
  });
}

export const richText = (item: Element | undefined): Text =>
  plain(
    spansOf(item)
      .map(({ text }) => text)
      .join(''),
  );

function isStruck(font: Element | undefined): boolean {
  const strike = child(font, 'strike');
  return strike !== undefined && isTrue(strike.attributes.val ?? '1');
}

/** Excel writes control characters like `_x000D_`. */
const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
