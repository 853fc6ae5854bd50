import { accounts, figure, glossary, heading, list, noted, results, text } from './parts.ts';
import type { Writer } from './prose.ts';
import type { Design, Item, Source } from './source.ts';

export const PAPER: Design = {
  columns: 2,
  font: 'serif',
  size: 10,
  leading: 1.2,
  justified: true,
  indented: true,
  marginMm: 22,
  numberAt: 'top',
};

/** One flow of text under one running header. */
export const PLAIN_GENRES: Record<string, (w: Writer) => Omit<Source, 'genre'>> = {
  paper: (w) => ({
    title: w.phrase(true),
    header: 'Journal of Imaginary Waterworks',
    footer: 'Sample Society Proceedings Series',
    design: PAPER,
    items: [
      [{ kind: 'heading', level: 1, text: 'Abstract' } satisfies Item, text(w, 1)],
      [heading(w, 1, '1'), text(w, 2), noted(w), text(w, 1)],
      [heading(w, 1, '2'), text(w, 1), heading(w, 2, '2.1'), text(w, 2), results(w, 1, 'horizontal'), text(w, 2)],
      [heading(w, 2, '2.2'), noted(w), list(w, false), text(w, 2), figure(w, 1), text(w, 2)],
      [heading(w, 1, '3'), text(w, 3), results(w, 2, 'grid'), text(w, 2), heading(w, 1, '4'), text(w, 3)],
    ].flat(2),
  }),
  report: (w) => ({
    title: w.phrase(),
    header: 'Placeholder Holdings Yearly Accounts',
    footer: 'Unaudited specimen for shareholders',
    design: {
      columns: 1,
      font: 'sans',
      size: 10,
      leading: 1.3,
      justified: false,
      indented: false,
      marginMm: 24,
      numberAt: 'bottom',
    },
    items: [
      [heading(w, 1), text(w, 2), accounts(w, 1, 'none'), text(w, 2), heading(w, 2), text(w, 1), list(w, false)],
      [heading(w, 1), noted(w), accounts(w, 2, 'horizontal'), text(w, 2), heading(w, 2), text(w, 2)],
      [glossary(w, 3, 'grid'), text(w, 1), heading(w, 2), text(w, 2), accounts(w, 4, 'grid'), text(w, 1)],
    ].flat(2),
  }),
  textbook: (w) => ({
    title: w.phrase(),
    header: 'Elements of Fictional Surveying',
    footer: 'Example College Teaching Edition',
    design: {
      columns: 1,
      font: 'serif',
      size: 11,
      leading: 1.25,
      justified: true,
      indented: true,
      marginMm: 34,
      numberAt: 'top',
    },
    items: [
      [heading(w, 1, '4.1'), text(w, 2), noted(w), heading(w, 2, '4.1.1'), text(w, 1), list(w, true), text(w, 1)],
      [
        figure(w, 1),
        text(w, 2),
        heading(w, 2, '4.1.2'),
        text(w, 1),
        { kind: 'sidebar', text: w.paragraph(2, 3) } satisfies Item,
      ],
      [
        text(w, 2),
        heading(w, 1, '4.2'),
        noted(w),
        glossary(w, 1, 'horizontal'),
        text(w, 2),
        list(w, false),
        text(w, 1),
      ],
    ].flat(2),
  }),
  magazine: (w) => ({
    title: w.phrase(true),
    header: 'Notional Coast Monthly',
    footer: 'Specimen issue never sold',
    design: {
      columns: 3,
      font: 'serif',
      size: 10,
      leading: 1.2,
      justified: w.between(0, 1) === 1,
      indented: true,
      marginMm: 20,
      numberAt: 'bottom',
    },
    items: [
      [text(w, 4), heading(w, 1), text(w, 3), figure(w, 1), text(w, 2), heading(w, 1), text(w, 2)],
      [
        { kind: 'sidebar', text: w.paragraph(2, 3) } satisfies Item,
        text(w, 3),
        heading(w, 1),
        text(w, 2),
        list(w, false),
        text(w, 3),
      ],
    ].flat(2),
  }),
  letter: (w) => ({
    title: null,
    header: 'Nobody and Partners Correspondence',
    footer: 'Dummy House, Nowhere Lane',
    design: {
      columns: 1,
      font: 'sans',
      size: 12,
      leading: 1.5,
      justified: false,
      indented: false,
      marginMm: 28,
      numberAt: 'bottom',
    },
    items: [
      [
        { kind: 'paragraph', text: 'To the members of the sample board,' } satisfies Item,
        text(w, 3),
        list(w, true),
        text(w, 1),
      ],
      [
        results(w, 1, 'none'),
        text(w, 2),
        { kind: 'paragraph', text: 'With the best wishes of the secretariat' } satisfies Item,
      ],
    ].flat(2),
  }),
};
