import { isEnglishWord } from '@pagelake/layout';
import { inOrdinaryCase, isNumbered, opensWithName } from './binomials.ts';

/** Parts of a fungus or a plant, with which the sentences of a description begin. */
export const ORGAN =
  /^(?:Pile(?:us|o|i)|Stip(?:es?|ite)|Lamell|Basidi(?!omyc)|Asc(?:i\b|o(?:ma|carp|spor|stro))|Apotheci|Peritheci|Pseudotheci|Pycnidi|Conidi|Coloni(?:es|ae)|Thall(?:us|i)|Myceli|Stromat?a|Spor(?:e|ae|ocarp|angi|odoch|ophor)|Sor(?:i|us)\b|Teli(?:a\b|osp)|Uredini(?:a\b|osp)|Aeci(?:a\b|osp)|Spermogoni|Fruit|Fructifi|Carpophor|Hyph(?:ae|al)|Macul(?:ae|is)|Leaf spots|Lesions|Synnemat|Cap\b|Leaves|Flowers|Inflorescen)/;

/** The labels that open the parts of a treatment, also in mid-paragraph. */
export const PARTS = {
  description:
    /^(?:(?:(?:emended|original|latin|english) )?(?:description|diagnosis)|(?:cultur\w+ )?character(?:istic)?s|chemistry)\b/i,
  specimens:
    /^(?:(?:holo|iso|para|lecto|neo)?typ(?:e|us)\b ?[:.—–-]|holotyp|(?:\w+ ){0,2}(?:specimens?|materials?|collections?) (?:examined|studied|seen))/i,
  habitat: /^(?:habitat|(?:known )?distribution|ecology|hosts?:|substrat\w+:|etymology)/i,
  notes: /^(?:remarks?|comments?|commentary|notes?|discussion|observations?)(?:$| ?[:.—–-])/i,
  backMatter: /^(?:acknowledge?ments?|references|literature cited|key to)\b/i,
};

export const SYNONYM_MARK =
  /^\W*?(?:[=≡]|type:|(?:basionym|syn(?:onym\w*)?|misapplied|(?:syn)?anamorph|teleomorph|type species|typus generis)\b)/i;

/** Parts of a fungus, as running text names them. */
const PART =
  /pile[iu]|caps?\b|stip|lamell|gills|basidi[ao]|asc[iou]|(?:apo|peri|pseudo)theci|pycnidi|conidi|colon[iy]|thall|myceli|stroma|\p{L}*spor(?:es?|angi)|sor[iu]|hyph|cystidi|hymeni|context|flesh|walls?\b|cells?\b|margin|bulb|stems?\b|veil|volva|annul|fruit/u;
const MENTIONS_PART = new RegExp(String.raw`\b(?:${PART.source})`, 'iu');
/** A sentence whose subject is a part of the organism: "The mature conidia are". */
const NARRATED = new RegExp(
  String.raw`^(?:(?:The|Its|A|An|These|Most|Each|Young|Mature) (?:\p{Ll}[\p{Ll}-]+ ){0,2})?(?:${PART.source})`,
  'iu',
);
/** Words for colours, shapes and surfaces. */
const TERM =
  /\b(?:(?:white|whitish|yellow|brown|red|reddish|black|gr[ae]y|green|orange|pink|oliv|ochr|violet|pale|dark|pallid|hyaline)\p{Ll}{0,6}\b|smooth|thick|thin\b|\p{Ll}*(?:globos|ellips|cylindr|clavat|fusi|ov(?:oid|at)|septat|walled|verruc|convex|branch|striat|amyloid))/giu;
/** One such word may stand in any sentence. */
const FEWEST_TERMS = 2;
/** Remarks compare, cite and judge. */
const ARGUMENT =
  /\b(?:differ|distinguish|similar|resembl|related|compar|described|reported|however|although|genus|we\b|our\b)|\((?:1[89]|20)\d\d\)/i;

const matches =
  (pattern: RegExp) =>
  (text: string): boolean =>
    pattern.test(text);

/** Signs of a unit's role that hold in any journal, whatever the names in it are. */
const CUES = {
  organ: matches(ORGAN),
  name: opensWithName,
  rank: matches(
    /^[\W\d]*(?:\p{Lu}\p{Ll}+ )?(?:sub)?(?:genus|gen\.|sect(?:ion|io|\.)|family) \p{Lu}|^[\W\d]*\p{Lu}\p{Ll}+(?:aceae|ales) \(?\p{Lu}/iu,
  ),
  genus: (text: string): boolean =>
    !isEnglishWord(/^[\W\d]*(\p{Lu}\p{Ll}{4,}) \(?\p{Lu}/u.exec(text)?.[1]?.toLowerCase() ?? 'the'),
  synonym: matches(SYNONYM_MARK),
  authors: matches(/^[^,]{5,50}\(\p{Lu}[^()\d]{1,40}\) \p{Lu}/u),
  novelty: matches(
    /\b(?:sp|spec|gen|comb|var|nom|stat|fam|sect|subsp|f|forma)[.,]? ?nov|\bnov[.,] ?(?:sp|gen|comb|var|f)|\bn\. ?sp\./i,
  ),
  citation: matches(/\d ?(?:\(\d+\))?: ?\d+[.,]? \(?\d{4}|\d \(\d{4}\) \d+/),
  pageRange: matches(/\d\)? ?: ?\d+ ?[-–—] ?\d+\.?$/),
  figureAtEnd: matches(/(?:figs?|plates?|pl)\b[\d\s.,;&–—a-l-]*\)?\.?$/i),
  caption: matches(/^(?:fig(?:ure)?s?|plates?|table)\b/i),
  size: matches(/\d\)? ?[x×] ?\(?\d/),
  leader: matches(/\.{4}|(?:\. ){4}/),
  verb: matches(/\b(?:is|are|was|were|has|have|had|been|differs?)\b/),
  otherSpecies: matches(/.\b\p{Lu}\. \p{Ll}{4,}/u),
  // A narrative description has whole sentences, so only its subjects and terms tell it from remarks.
  narrated: matches(NARRATED),
  terms: (text: string): boolean => (text.match(TERM)?.length ?? 0) >= FEWEST_TERMS,
  measure: matches(/\d\)? ?(?:[µμup]m|mm|cm)\b/),
  argument: matches(ARGUMENT),
  numbered: isNumbered,
  // A scale marks a caption, and a date a specimen.
  scale: matches(/\b(?:scale|bars?) ?(?:[=:—]|bars?\b)|[(,;] ?[x×] ?\d{2,}|\d ?[x×][).;]/i),
  date: matches(/\b\d{1,2}[. -]+(?:[ivx]{1,4}|[A-Z][a-z]{2,8})[. -]+(?:1[89]|20)\d\d\b/i),
};

export const CUE_COUNT = Object.keys(CUES).length;

const PLACE_OF_CUE = new Map(Object.keys(CUES).map((name, at) => [name, at]));

type Cued = { text: string; cues: readonly number[] };

export const shows = ({ cues }: Cued, name: keyof typeof CUES): boolean => cues[PLACE_OF_CUE.get(name)!] === 1;

const compares = (unit: Cued): boolean => shows(unit, 'argument') || shows(unit, 'otherSpecies');

/** Whether a unit is a whole sentence that tells what the organism is like, and compares it with none. */
export function narrates(unit: Cued): boolean {
  return shows(unit, 'verb') && (shows(unit, 'narrated') || shows(unit, 'terms')) && !compares(unit);
}

/** Whether a unit has anything on the organism's parts, looks or size, and compares it with none. */
export function portrays(unit: Cued): boolean {
  const looks = shows(unit, 'terms') || shows(unit, 'measure') || shows(unit, 'size');
  return (looks || MENTIONS_PART.test(unit.text)) && !compares(unit);
}

/** 1 or 0 for each cue. */
export function cuesOf(text: string): number[] {
  const ordinary = inOrdinaryCase(text);
  return Object.values(CUES).map((holds) => Number(holds(ordinary)));
}
