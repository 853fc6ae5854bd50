import type { Writer } from './prose.ts';
import type { Item, TableItem } from './source.ts';

export const times = <T>(count: number, make: (at: number) => T): T[] =>
  Array.from({ length: count }, (_, at) => make(at));
export const text = (w: Writer, count: number): Item[] =>
  times(count, () => ({ kind: 'paragraph', text: w.paragraph() }));
export const noted = (w: Writer): Item => ({ kind: 'paragraph', text: w.paragraph(), footnote: w.paragraph(1, 1) });
export const heading = (w: Writer, level: 1 | 2, number = ''): Item => ({
  kind: 'heading',
  level,
  text: `${number} ${w.phrase(w.between(0, 3) === 0)}`.trim(),
});
export const list = (w: Writer, numbered: boolean): Item => ({
  kind: 'list',
  numbered,
  items: times(w.between(3, 5), () => (w.between(0, 1) ? w.sentence() : w.phrase(true))),
});
export const figure = (w: Writer, number: number): Item => ({
  kind: 'figure',
  caption: `Figure ${number}. ${w.sentence()}`,
});

function table(
  w: Writer,
  number: number,
  rules: TableItem['rules'],
  rows: string[][],
  more: Partial<TableItem> = {},
): Item {
  return {
    kind: 'table',
    caption: `Table ${number}. ${w.phrase(true)}`,
    groups: [],
    rows,
    rules,
    wraps: [],
    figures: true,
    ...more,
  };
}

export function results(w: Writer, number: number, rules: TableItem['rules']): Item {
  const row = (at: number): string[] => [
    `Site ${'ABCDEFGH'[at]}${number}`,
    w.decimal(),
    w.decimal(),
    String(w.between(11, 940)),
  ];
  return table(w, number, rules, [['Place', 'Depth', 'Flow', 'Count'], ...times(w.between(4, 7), row)]);
}

export function accounts(w: Writer, number: number, rules: TableItem['rules']): Item {
  const count = w.between(6, 10);
  const row = (at: number): string[] => [
    w.phrase(),
    ...times(4, () => (at === 0 || at === count - 1 ? '$ ' : '') + w.amount()),
  ];
  return table(w, number, rules, [['Item', '2024', '2025', 'Plan', 'Actual'], ...times(count, row)], {
    groups: ['Full year', 'Last quarter'],
  });
}

export function glossary(w: Writer, number: number, rules: TableItem['rules']): Item {
  const row = (): string[] => [w.phrase(), `K${w.between(100, 999)}`, w.sentence()];
  return table(w, number, rules, [['Term', 'Code', 'Remark'], ...times(w.between(3, 5), row)], {
    wraps: [2],
    figures: false,
  });
}

/** A statement of accounts: rows that only name a group, and labels that wrap. */
export function statement(w: Writer, number: number, rules: TableItem['rules']): Item {
  const figures = (sign: string): string[] => times(4, () => sign + w.amount());
  const group = (): string[][] => [
    [`${w.phrase()}:`, '', '', '', ''],
    ...times(w.between(2, 4), (at) => [w.phrase(at === 1), ...figures(at === 0 ? '$ ' : '')]),
  ];
  const rows = [
    ['In thousands', '2025', '2024', 'Budget', 'Outturn'],
    ...group(),
    ...group(),
    ['Total', ...figures('$ ')],
  ];
  return table(w, number, rules, rows, { groups: ['Year to June', 'Half year'], wraps: [0] });
}

/** Two columns of wrapped sentences side by side, which could pass for columns of text. */
export function comparison(w: Writer, number: number, rules: TableItem['rules']): Item {
  const row = (at: number): string[] => [`Option ${'ABCDEF'[at]}${number}`, w.sentence(), w.sentence()];
  const rows = [['Choice', 'Case for', 'Case against'], ...times(w.between(3, 4), row)];
  return table(w, number, rules, rows, { wraps: [1, 2], figures: false });
}

/** Long enough that most columns and pages end within one. */
export const longText = (w: Writer, count: number): Item[] =>
  times(count, () => ({ kind: 'paragraph', text: w.paragraph(6, 11) }));
export const aside = (w: Writer, kind: 'sidebar' | 'quote'): Item => ({
  kind,
  text: kind === 'quote' ? w.sentence() : w.paragraph(2, 4),
});
export const named = (name: string): Item => ({ kind: 'heading', level: 1, text: name });
export const references = (w: Writer): Item => ({
  kind: 'references',
  items: times(w.between(6, 9), () => `${w.phrase()} Trust (${w.between(1961, 2024)}). ${w.sentence()}`),
});
export const wide = (item: Item): Item => ({ ...item, place: 'wide' });
export const turned = (item: Item): Item => ({ ...item, place: 'turned' });
