/** What the wording of a line says about its role, whatever it looks like. */

const BULLET =
  /^(?:[•●○◦▪▫■□◆◇♦❖►▶▸‣⁃➢➤➔✓✔☐☑❑❍∙\ue000-\uf8ff]\s*|[-–*·§]\s+(?![\d.])|– (?=\d\S{0,40} .{0,200}\p{L}{4}))(?=\S)/u;
const ENUMERATOR =
  /^(?:\(?(?:\d{1,3}|[a-zA-Z]|[ivx]{2,5})\)|(?:\d{1,3}|[a-z]|[ivx]{2,5})\.|\[(?:\d{1,3}|[A-Z][A-Za-z]{0,4}\+?\d\d[a-z]?)\])\s+(?=\S)/;
const CAPTION =
  /^[[<]?(?:(?:supplementary|extended data) )?(?:fig(?:ure|ura|s)?|tab(?:le|la|elle|leau|ella)?|abb(?:ildung)?|plate|chart|exhibit|scheme|listing|algorithm|example(?= \d+-\d)|map|photo|graph|diagram|рис(?:унок)?|таблица|图|表|図|그림|표)\.?\s*(?:(?:[A-Z]|(?<= )[A-Z]{2})?[.-]?\d+(?:(?:[.–-]|, | & )\d+)*[a-z]?|[IVX]+\b)/iu;
const SECTION_NUMBER = /^(?:(\d{1,2}(?:\.\d{1,2}){0,4})\.?|([A-Z](?:\.\d{1,2})+)\.?)\s+(?=[\p{L}"“(])/u;
const SECTION_NAME =
  /^(?:[\dIVX]+\.?\s+)?(?:abstract|summary|introduction|background|related work|(?:materials? (?:and|&) )?methods?|methodology|results?(?: (?:and|&) discussion)?|discussion|conclusions?|acknowledge?ments?|references?|bibliography|literature cited|appendix|taxonomy|contents|table of contents|preface|foreword|index|glossary)[.:]?$/i;
/** In characters: no section name or list marker is longer, so longer text need not be matched. */
const LENGTH_LIMIT = { sectionName: 40, listMarker: 10 };
/** How many characters at the end of a text can hold each cue. Matching only these keeps long text cheap. */
const TAIL = { sentenceEnd: 16, danglingWord: 6, preposition: 4, leader: 24 };
/** Capitals are counted within this many characters, which limits the pattern's backtracking. */
const CAPITALS_REACH = 80;

/** The text after a leading bullet, or null if it has none. */
export function afterBullet(text: string): string | null {
  const bullet = BULLET.exec(text);
  return bullet && text.slice(bullet[0].length);
}

/** A leading `1.`, `(a)`, `[12]` or `[Knu84]`. */
export function enumeratorOf(text: string): string | null {
  return ENUMERATOR.exec(text)?.[0].trim() ?? null;
}

/** "Figure 2: A map" opens a caption; "Figure 2 shows a map" does not. */
export function opensCaption(text: string): boolean {
  const label = CAPTION.exec(text);
  if (!label || /^\p{Ll}/u.test(text)) return false;
  return /^(?:\s*$|\s*[.:|—–\]>-]|\s+[^\p{Ll}\s(,]|\s+\((?:[a-z]\)|cont))/u.test(text.slice(label[0].length));
}

/** How deep a heading's number is: 2 for "3.1 Data". Null if it has none. */
export function numberingDepth(text: string): number | null {
  const number = SECTION_NUMBER.exec(text);
  return number ? (number[1] ?? number[2] ?? '').split('.').length : null;
}

export function isCommonSectionName(text: string): boolean {
  return text.length < LENGTH_LIMIT.sectionName && SECTION_NAME.test(text);
}

/** Whether the text ends as a sentence does, allowing for closing quotes and a note's mark. */
export function endsSentence(text: string): boolean {
  const last = text.at(-1) ?? '';
  if ((last >= 'a' && last <= 'z') || (last >= 'A' && last <= 'Z') || last === '-') return false;
  const tail = text.slice(-TAIL.sentenceEnd);
  if (/\b(?:e\.g|i\.e|cf|vs|Figs?|Dr|Mrs?|Ms|Prof|No|pp?)\.$/.test(tail)) return false;
  return last === '.' || /[.!?:。！？؟।॥]["'”’»)\]]*$|\p{L}[.!?]["”’)]?[\d⁰¹²³⁴-⁹*†,–]{1,6}$/u.test(tail);
}

/** Whether text ends on a word that no sentence, heading or label could end on. */
export function dangles(text: string): boolean {
  return / (?:the|of|and|an?|with|from)$/.test(text.slice(-TAIL.danglingWord));
}

/** Whether text ends on a word or a sign after which more nearly always follows. */
export function breaksOff(text: string): boolean {
  return dangles(text) || /(?:[,;–-]| (?:in|to|by|for))$/.test(text.slice(-TAIL.preposition));
}

export function startsLowerCase(text: string): boolean {
  const first = text.charAt(0);
  if (first >= 'a' && first <= 'z') return true;
  return !(first >= '0' && first <= 'Z') && /^[("“‘]?\p{Ll}/u.test(text);
}

export function isCapitals(text: string): boolean {
  return !/\p{Ll}/u.test(text) && /\p{Lu}.*\p{Lu}.*\p{Lu}/u.test(text.slice(0, CAPITALS_REACH));
}

export function countWords(text: string): number {
  let count = 1;
  for (let at = text.indexOf(' '); at >= 0; at = text.indexOf(' ', at + 1)) count++;
  return count;
}

/** A bullet or an enumerator with nothing after it. */
export function isListMarker(text: string): boolean {
  return (
    text.length <= LENGTH_LIMIT.listMarker && (afterBullet(`${text} x`) === 'x' || enumeratorOf(`${text} x`) === text)
  );
}

/** An amount as tables show them: `1,204`, `(3.5)`, `$ 12`, `4.1 ± 0.2`, `17%`. */
export function isAmount(text: string): boolean {
  return /^[-−–+<>≤≥~($€£¥\s]*[.,]?\d[\d.,\s±×/:–−-]*[%)*†‡€$£kKMBx⁰¹²³⁴-⁹⁻\s]*$/.test(text);
}

/** An amount other than a year, which more often heads a column than stands in one. */
export function isFigure(text: string): boolean {
  return isAmount(text) && !/^(?:19|20)\d\d$/.test(text);
}

/** A row of dots that leads to a page number. */
export function hasLeader(text: string): boolean {
  return /(?:[.·…] ?){4}\s*[\w-]{1,7}$/.test(text.slice(-TAIL.leader));
}

export function hasRelation(text: string): boolean {
  return /[=≤≥≠≈≡∈∉⊂⊆⊃⊇→↦⇒⇔⇐∑∏∫∀∃∪∩]/.test(text);
}

/** The number of a clause, with nothing after it: `4.1.2`, `B.`, `IV.`, `§ 3`. */
export function isClauseNumber(text: string): boolean {
  return /^(?:\d{1,2}(?:\.\d{1,2})+\.?|(?:[A-Z]|[IVX]{2,4})\.|§ ?\d+\w?\.?)$/.test(text);
}

/** The value of a chart's tick or label, to compare it with others. It knows no decimal commas, so it is never stored. */
export function plottedValue({ text }: { text: string }): number {
  return Number(text.replace(/[−–]/, '-').replace(/[^\d.-]/g, ''));
}
