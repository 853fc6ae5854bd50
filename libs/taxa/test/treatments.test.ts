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

const TYPE_DETAILS = [
  'Type: Upper Valley, on a fallen branch near the mill, 3.ix.1991, D. Writer 101 (EXA, holotype).',
  'Further illustrations: Author (1984: 373, fig. 3; distribution); Writer et al. (1994: 106, fig. 1B).',
  'For synonyms see Author (1967: 346), Author & Writer (1979: 91) and Writer et al. (1993: 284, 292).',
  'Exsiccata: Author, Fungi exempl. sel. 250 (EXA); Writer, Fungi rar. 108 (EXA, EXB), not seen by us.',
  'The name was taken up again by Author (1901), who had seen the original collection before it was lost.',
];

it.each([
  ['with their authors in capitals', ['1. INVENTIA ALBA WRITER EX AUTHOR', '2. INVENTIA MONTANA (AUTHOR) WRITER']],
  ['that end with their figures', ['Inventia rivularis — Figs. 1a-d, 14a-c', 'Inventia montana — Figs. 2a-c, 14f']],
  ['that are lettered', ['a. INVENTIA RIVULARIS sensu auct. amer. (8)', 'b. INVENTIA SPECIES W2 (16)']],
])('opens treatments at headings %s, far above the description', (_, names) => {
  const taxa = taxaIn([...OPENING, ...names.flatMap((name, at) => [name, ...TYPE_DETAILS, DESCRIPTIONS[at]])]);
  expect(taxa).toMatchObject(names.map((taxon, at) => ({ taxon, description: DESCRIPTIONS[at] })));
});

it.each([
  ['a name whose authors are in capitals too', 'INVENTIA MONTANA AUTHOR, SP. NOV.'],
  ['a combination in capitals', 'INVENTIA MONTANA (AUTHOR & WRIT.) WRITER, COMB. NOV.'],
  [
    'a new name with its basionym',
    'Inventia writeri nom. nov. (Basionym: Exemplaria montana Author, Ann. 5: 65. 1942).',
  ],
  ['an emended genus', 'Inventiella Author emend. Writer et Author.'],
])('keeps %s whole', (_, taxon) => {
  const taxa = taxaIn([...OPENING, NAMES[0], DESCRIPTIONS[0], taxon, DESCRIPTIONS[1]]);
  expect(taxa).toMatchObject([TREATMENTS[0], { taxon, description: DESCRIPTIONS[1] }]);
});

it('keeps a heading above the synonyms that follow it', () => {
  const heading = '3. Inventia rivularis D. Writer — Fig. 3';
  const synonym = 'Exemplaria fragilis Author, Ann. Exempl. Bot. 53 (1937) 218.';
  const taxa = taxaIn([...OPENING, heading, synonym, DESCRIPTIONS[0]]);
  expect(taxa).toMatchObject([{ taxon: `${heading}\n${synonym}`, description: DESCRIPTIONS[0] }]);
});

it.each([
  ['the type', ['Typus generis: Inventia montana D. Writer, sp. nov.']],
  ['the heads of a table', ['Inventia rivularis Inventia montana']],
  [
    'the legends of a caption',
    ['Figs. 24-28. Spores of two species, x 2000. Scale bars = 5 µm. 24, 25 &', '26. Inventia montana (EXA 25531).'],
  ],
])('does not end a description at %s', (_, between) => {
  const taxa = taxaIn([...OPENING, NAMES[0], DESCRIPTIONS[0], ...between, DESCRIPTIONS[1]]);
  expect(taxa).toMatchObject([{ taxon: NAMES[0], description: DESCRIPTIONS.join('\n') }]);
});
