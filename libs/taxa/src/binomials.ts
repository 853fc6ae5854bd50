import { isEnglishWord } from '@pagelake/layout';

/** Marks before a name, and its number or letter in a list: "12.", "(3.1)", "5a.", "b.". */
const NUMBERING = /^(?:[a-z][.,] |[^\p{L}=≡]*(?:(?<=\d)[a-z]\.\s*)?)/u;
const BINOMIAL =
  /^(\p{Lu}(?:\p{Ll}{3,}|\p{Ll}a|\.)) (?:\(\p{Lu}\p{Ll}+\) |(?:cf|aff)\. )?(spec\.|sp\.|\p{Ll}[\p{Ll}-]{2,})(.{0,12})/u;
const AFTER_NAME =
  /^[,;]? ?(?:$|[(—–-]|\p{Lu}|(?:var|f|subsp|ssp|sp|spec|nov|nom|comb)\.|(?:de|van|von|forma|sensu) |v\. ?d\.|(?:species-)?group\b)/u;
/** Names of one genus with nothing between them are the heads of a table's columns. */
const SIDE_BY_SIDE = /^(\p{L}+) \p{Ll}+(?: \1 \p{Ll}+)+$/u;
/** What follows the "sp." of an unnamed species: its number or code, a voucher, or nothing. */
const AFTER_UNNAMED = /^ ?(?:$|[\d(—–]|\p{Lu}\d*\b|nov)/u;
/** Many epithets are English words too, but few English words end like these. */
const LATIN_ENDING = /(?:a|ae|i|um|us|is|ens|ans|or|oides)$/;
const RANKED =
  /^(?:\p{Lu}\p{Ll}+ )?(?:[Ss]ub(?:gen(?:us|\.)|g\.)|(?:[Ss]ubs|[Ss])ect(?:ion|io|\.)) \p{Lu}\p{Ll}{3,}(?:$| \(?\p{Lu})/u;
const EMENDED = /^(\p{Lu}\p{Ll}{4,}) \(?\p{Lu}.{1,50} emend\./u;
/** A name ends within this many letters. */
const OPENING = 100;

const IN_CAPITALS = /^(\p{Lu}{4,}) (\p{Lu}[\p{Lu}-]{2,}(?!\p{L}))(.*)/u;
/** What shows that two words in capitals are a name: an author in ordinary type or in brackets, or a rank. */
const AFTER_CAPITALS =
  /^(?: \(?\p{Lu}(?:\p{Ll}|\.)| \(\p{Lu}[^()]+\) \p{Lu}| (?:var|f|subsp|ssp)\.| sensu |.{0,40}\b(?:SP|COMB)\. NOV| (?:sp|nov)\.)/u;
const RANK_WORD = /^(?:SP|SPEC|COMB|NOV|VAR|SUBSP|EX|IN|ET)$/;

const isEnglish = (word: string): boolean => isEnglishWord(word.toLowerCase());

/** Whether the text opens with a genus and an epithet, followed by an author, a rank or nothing. */
export function opensWithName(text: string): boolean {
  const start = inOrdinaryCase(text.slice(0, OPENING)).replace(NUMBERING, '');
  const [, genus, epithet, rest = ''] = BINOMIAL.exec(start) ?? [];
  if (!genus || !epithet || SIDE_BY_SIDE.test(start)) return false;
  if (epithet.endsWith('.')) return AFTER_UNNAMED.test(rest);
  if (epithet === 'species') return /^ \p{Lu}?\d/u.test(rest);
  if (!AFTER_NAME.test(rest)) return false;
  return !isEnglish(epithet) || (!isEnglish(genus) && epithet.length > 3 && LATIN_ENDING.test(epithet));
}

/** Whether the text opens with a name above the species: a rank and its name, or a genus with emended limits. */
export function opensWithHigherName(text: string): boolean {
  const start = text.slice(0, OPENING).replace(NUMBERING, '');
  const [, genus] = EMENDED.exec(start) ?? [];
  return RANKED.test(start) || (genus !== undefined && !isEnglish(genus));
}

/** Whether the text opens with its number in a list. */
export function isNumbered(text: string): boolean {
  return /^(?:\d{1,3}(?:\.\d{1,2})?[a-z]?[.,]|\([\d.]{1,5}\)|[a-z][.,]) /.test(text);
}

/** A name in capitals as most journals print it, which is how the model knows names. Other text stays as it is. */
export function inOrdinaryCase(text: string): string {
  const [numbering] = NUMBERING.exec(text)!;
  const [, genus, epithet, rest = ''] = IN_CAPITALS.exec(text.slice(numbering.length)) ?? [];
  if (!genus || !epithet) return text;
  // Without such a sign, the words may be a person's name or a place.
  const listed = isNumbered(text) && (epithet === 'SPECIES' || LATIN_ENDING.test(epithet.toLowerCase()));
  if (!listed && !AFTER_CAPITALS.test(rest)) return text;
  const capitalised = (word: string): string => word[0] + word.slice(1).toLowerCase();
  const authors = rest.replace(/\p{Lu}{2,}/gu, (word) =>
    RANK_WORD.test(word) ? word.toLowerCase() : capitalised(word),
  );
  return `${numbering}${capitalised(genus)} ${epithet.toLowerCase()}${authors}`;
}
