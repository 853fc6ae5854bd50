import { expect, it } from 'vitest';
import { findTreatments, trainedModel } from '../src/index.ts';

/** Invented treatments of invented fungi. */
const OPENING = [
  'New species of Inventia from mountain streams',
  'We collected on submerged wood for three summers, and two of the fungi that we found proved to be undescribed.',
  'Taxonomy',
];
const NAMES = ['Inventia rivularis D. Writer, sp. nov.', 'Inventia montana (E. Writer) D. Writer, comb. nov.'];
const DESCRIPTIONS = [
  'Colonies effuse, dark brown, hairy. Conidiophores 80–140 × 4–6 µm, erect, unbranched, septate, smooth. Conidia 18–24 × 6–8 µm, obclavate, 3-septate, pale brown.',
  'Apothecia 1–2 mm diam., sessile, discoid, yellow. Asci 90–110 × 9–11 µm, clavate, 8-spored. Ascospores 10–14 × 3–4 µm, ellipsoid, aseptate, hyaline.',
];
const TREATMENTS = NAMES.map((taxon, index) => ({ taxon, description: DESCRIPTIONS[index] }));

const taxaIn = (paragraphs) =>
  findTreatments(
    paragraphs.map((value) => ({ value, kind: 'paragraph' })),
    trainedModel(),
  );

it('pairs each name with its description, and says in which section it stands', () => {
  expect(taxaIn([...OPENING, ...TREATMENTS.flatMap(Object.values)])).toEqual([
    { ...TREATMENTS[0], section: 3 },
    { ...TREATMENTS[1], section: 5 },
  ]);
});

it('finds them when paragraphs have run together', () => {
  const taxa = taxaIn([...OPENING, TREATMENTS.flatMap(Object.values).join(' ')]);
  expect(taxa).toMatchObject(TREATMENTS);
});

it('takes no entry of a checklist for a treatment', () => {
  const entries = ['rivularis', 'montana'].flatMap((epithet) => [
    `${epithet} (C. Author) A. Author, Ann. Exempl. Bot. 12: 34. 1901.`,
    DESCRIPTIONS[1],
  ]);
  expect(taxaIn(entries)).toEqual([]);
});

it('finds none in other prose or in nothing', () => {
  expect(
    taxaIn([
      'Annual Report',
      'Revenue grew by 12% to 4.5 million. The new hall measures 20 × 40 m and is painted pale brown.',
    ]),
  ).toEqual([]);
  expect(taxaIn([])).toEqual([]);
});

it('takes a description that is told in whole sentences', () => {
  const description =
    'The pileus is pale yellow, convex and smooth, with a striate margin. The stipe is white and has a small bulb. The spores are ellipsoid, hyaline and thin-walled, and measure 8–10 × 5–6 µm.';
  expect(taxaIn([...OPENING, NAMES[0], description])).toMatchObject([{ taxon: NAMES[0], description }]);
});

it('takes a name without authors that stands right above a description', () => {
  const taxa = taxaIn([...OPENING, NAMES[0], DESCRIPTIONS[0], 'Inventia montana — Figs. 3a–f', DESCRIPTIONS[1]]);
  expect(taxa.map(({ description }) => description)).toEqual(DESCRIPTIONS);
});
