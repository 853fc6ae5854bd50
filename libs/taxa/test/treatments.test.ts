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

const NARRATIVES = [
  'This small mushroom has a sticky yellow cap that fades with age. Its stem carries a thin ring and ends in a round bulb. It is found under beech in late summer.',
  'This is a tall species with a grey, furrowed cap. Loose patches of the veil often stay on it. The gills are crowded, and the flesh does not change when it is cut.',
];

it('gives each name of a field guide the narrative below it', () => {
  const names = ['1. INVENTIA RIVULARIS Writer (4, 7)', '2. INVENTIA MONTANA (Author) Writer (7)'];
  const specimens = 'Collections: Upper Valley, 3.ix.1991, D. Writer 101 (EXA).';
  const taxa = taxaIn([...OPENING, names[0], NARRATIVES[0], specimens, names[1], NARRATIVES[1], specimens]);
  expect(taxa).toMatchObject(names.map((taxon, at) => ({ taxon, description: NARRATIVES[at] })));
});

it('takes a narrative for a remark where there is a formal description', () => {
  const formal = DESCRIPTIONS.join(' ');
  const remark =
    'We first noticed its fruit bodies in a dry year. Nobody has looked for them since the road was built.';
  expect(taxaIn([...OPENING, NAMES[0], formal, remark])).toMatchObject([{ description: formal }]);
});

it.each([
  ['an unnamed species', '16. Inventia spec. (Writer 1170) — Fig. 16'],
  ['a subsection', 'Inventia subsect. Rivulares Writer, subsect. nov.'],
  ['a name in capitals', 'INVENTIA MONTANA, SP. NOV.'],
])('opens a treatment at %s', (_, taxon) => {
  const taxa = taxaIn([...OPENING, NAMES[0], DESCRIPTIONS[0], taxon, DESCRIPTIONS[1]]);
  expect(taxa).toMatchObject([TREATMENTS[0], { taxon, description: DESCRIPTIONS[1] }]);
});

it('leaves out a heading that has run into a name', () => {
  expect(taxaIn([...OPENING, `The Species ${NAMES[0]}`, DESCRIPTIONS[0]])).toMatchObject([TREATMENTS[0]]);
});

const MEASURED_REMARK =
  'Comments — Pileus 10–20 mm broad, convex, pale yellow. Stipe 20–30 × 2–3 mm, white, smooth. Spores 8–10 × 5–6 µm, ellipsoid, hyaline, thin-walled.';

it.each([
  ['in a paragraph of their own', (formal) => [formal, MEASURED_REMARK]],
  ['that have run into it', (formal) => [`${formal} ${MEASURED_REMARK}`]],
])('keeps a formal description apart from labelled remarks %s', (_, paragraphsOf) => {
  const formal = DESCRIPTIONS.join(' ');
  expect(taxaIn([...OPENING, NAMES[0], ...paragraphsOf(formal)])).toMatchObject([{ description: formal }]);
});

it('takes labelled remarks where nothing else describes the taxon', () => {
  expect(taxaIn([...OPENING, NAMES[0], MEASURED_REMARK])).toMatchObject([{ description: MEASURED_REMARK }]);
});

it('keeps a new name whose first letters were lost', () => {
  const taxon = NAMES[1].slice(2);
  expect(taxaIn([...OPENING, NAMES[0], DESCRIPTIONS[0], taxon, DESCRIPTIONS[1]])).toMatchObject([
    TREATMENTS[0],
    { taxon, description: DESCRIPTIONS[1] },
  ]);
});
