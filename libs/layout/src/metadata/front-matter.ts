import type { DocumentInfo, Metadata, Section } from '@pagelake/document';
import { isCapitals, isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { isAffiliation, isDate, namesIn } from '../text/names.ts';

/** What metadata is read from. */
export type SectionText = Pick<Section, 'value' | 'kind' | 'page_number' | 'heading_level'>;

/** Front matter lies within the first pages and sections. */
const FRONT = { pages: 3, sections: 80 };
/** In characters: beyond this, an abstract with no heading after it has run into the body. */
const LONGEST_ABSTRACT = 4000;
/** A line with more characters is a sentence, not a keyword. */
const LONGEST_KEYWORD = 50;
const ABSTRACT = /^(?:a ?b ?s ?t ?r ?a ?c ?t|summary|résumé|resumen|zusammenfassung)(?:\s*$|\s*[.:—–-]+\s*|\s+(?=\S))/i;
const KEYWORDS =
  /(?:^|(?<=\. ))(?:key[ -]?words?(?: and phrases)?|index terms|mots[ -]clés|schlüsselwörter|palabras clave)(?:\s*$|\s*[.:—–-]+\s*|\s+)/i;
/** What programs write into a file's properties when its author did not. */
const PLACEHOLDER =
  /^(?:unknown|none|title|author|user|admin\w*|owner|anonymous|(?:document|slide|presentation|book) ?\d*|\S*[\d_]\S*)$/i;
const PROGRAM_OR_FILE =
  /^(?:untitled|microsoft (?:word|excel|powerpoint) - |powerpoint presentation|microsoft office user)|\.(?:docx?|pdf|tex|dvi|indd|qx[dp]|pptx?|xlsx?|odt|rtf|txt|html?|e?ps)$/i;
/** With more characters than this a section is running text, which no title follows and which ends a by-line. */
const BODY_LENGTH = { beforeTitle: 300, afterTitle: 250 };
/** Where nothing marks its end, a by-line is sought in this many sections under the title. */
const BYLINE_SECTIONS = 6;
/** A later paragraph with fewer characters is a date or a notice under the abstract. */
const SHORTEST_ABSTRACT_PARAGRAPH = 100;
/** Longer text in capitals is the next heading, not a keyword. */
const LONGEST_ACRONYM = 7;
/** Text with this many characters after the label is prose. */
const LONGEST_KEYWORD_LIST = 500;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function stated(value: string | null | undefined): string | null {
  const text = value?.trim();
  return text && !PLACEHOLDER.test(text) && !PROGRAM_OR_FILE.test(text) ? text : null;
}

function opensAbstract({ value, kind }: SectionText): boolean {
  const label = ABSTRACT.exec(value)?.[0];
  if (!label) return false;
  // "Summary of changes" and "Abstract algebra is…" only start with the word.
  return (
    label === value || (kind !== 'heading' && (/[.:—–-]/.test(label) || /^\p{Lu}/u.test(value.slice(label.length))))
  );
}

function findTitle(front: readonly SectionText[], info?: DocumentInfo): { title: string | null; at: number } {
  const own = stated(info?.title);
  const firstPage = front.filter((section) => section.page_number === front[0]?.page_number);
  const shown = own ? firstPage.findIndex((section) => lettersOf(section.value) === lettersOf(own)) : -1;
  const at = firstPage.findIndex((section) => section.kind === 'heading' && section.heading_level === 1);
  if (shown >= 0 && (at < 0 || shown === at || firstPage[shown]?.kind === 'heading'))
    return { title: firstPage[shown]?.value ?? own, at: shown };
  const heading = firstPage[at]?.value;
  const followsText = firstPage
    .slice(0, Math.max(0, at))
    .some((section) => section.value.length > BODY_LENGTH.beforeTitle);
  if (!heading || followsText || numberingDepth(heading) !== null || isCommonSectionName(heading))
    return { title: own, at: -1 };
  // The file's own title is the better one when the heading is only a part of it.
  const isWhole =
    own &&
    lettersOf(own).includes(lettersOf(heading)) &&
    lettersOf(firstPage.map(({ value }) => value).join('')).includes(lettersOf(own));
  return { title: isWhole ? own : heading, at };
}

function findAuthors(front: readonly SectionText[], titleAt: number, info?: DocumentInfo): string[] {
  const after =
    titleAt < 0
      ? []
      : front.slice(titleAt + 1).filter((section) => section.page_number === front[titleAt]?.page_number);
  const end = after.findIndex(
    (section, at) =>
      opensAbstract(section) ||
      (section.kind === 'heading' && after[at - 1]?.kind === 'paragraph' && !after.some(opensAbstract)) ||
      (section.value.length > BODY_LENGTH.afterTitle &&
        !isAffiliation(section.value) &&
        namesIn(section.value).length === 0),
  );
  const byline = (end < 0 ? after.slice(0, BYLINE_SECTIONS) : after.slice(0, end)).filter(
    (section) => section.kind === 'paragraph',
  );
  const own = stated(info?.author);
  const isScholarly = byline.some(({ value }) => isAffiliation(value) || isDate(value)) || front.some(opensAbstract);
  const printed = byline.flatMap(({ value }, at) => {
    const names = namesIn(value);
    // Capitalised words alone might be a subtitle or a place: something else must say that they are names.
    const isBacked =
      isScholarly ||
      /^(?:by|authors?:) /i.test(value) ||
      /\b\p{Lu}\. /u.test(value) ||
      names.some((name) => own?.includes(name));
    const isPlace =
      at > 0 &&
      !/^by /i.test(value) &&
      isAffiliation(byline[at - 1]?.value ?? '') &&
      !byline[at - 1]?.value.includes('@') &&
      !isAffiliation(byline[at + 1]?.value ?? '');
    return isBacked && !isPlace ? names : [];
  });
  if (printed.length > 0) return [...new Set(printed)];
  if (!own) return [];
  return namesIn(own).length > 0 ? namesIn(own) : own.split(/\s*;\s*/).filter((name) => /\s/.test(name));
}

function findAbstract(front: readonly SectionText[]): string | null {
  const named = front.findIndex((section) => opensAbstract(section) && /^a/i.test(section.value));
  const at = named < 0 ? front.findIndex(opensAbstract) : named;
  const opening = front[at];
  if (!opening) return null;
  const inline = opening.value.replace(ABSTRACT, '');
  const parts = inline ? [inline] : [];
  for (const section of front.slice(at + 1)) {
    if (section.kind === 'footnote' || section.kind === 'caption') continue;
    const isLabelled =
      /^(?:background|objectives?|aims?|purpose|methods?|results?|conclusions?)\b[^.:]{0,20}[.:]/i.test(section.value);
    const isOver =
      section.kind !== 'paragraph' || KEYWORDS.exec(section.value)?.index === 0 || isCapitals(section.value);
    const isElsewhere =
      parts.length > 0 &&
      (section.page_number !== opening.page_number || section.value.length < SHORTEST_ABSTRACT_PARAGRAPH);
    if (isOver || (!isLabelled && (inline || isElsewhere)) || parts.join('').length > LONGEST_ABSTRACT) break;
    parts.push(section.value);
  }
  const text = parts.join('\n\n');
  const keywords = KEYWORDS.exec(text);
  return (keywords && /[:—–]/.test(keywords[0]) ? text.slice(0, keywords.index) : text).trim() || null;
}

/** The keywords under a label: in one paragraph, or one to a line. */
function listAfter(front: readonly SectionText[], at: number): string {
  const after = front.slice(at + 1);
  const end = after.findIndex(
    ({ kind, value }) =>
      kind !== 'paragraph' ||
      value.length > LONGEST_KEYWORD ||
      /[,;:]/.test(value) ||
      (isCapitals(value) && value.length > LONGEST_ACRONYM),
  );
  return end > 1
    ? after
        .slice(0, end)
        .map(({ value }) => value)
        .join(';')
    : (after[0]?.value ?? '');
}

function findKeywords(front: readonly SectionText[], info?: DocumentInfo): string[] {
  const printed = front.values().map(({ value }, at) => {
    const label = KEYWORDS.exec(value);
    if (!label) return null;
    const list = value.slice(label.index + label[0].length) || listAfter(front, at);
    return list.length < LONGEST_KEYWORD_LIST && (/[:—–]/.test(label[0]) || (label.index === 0 && /[,;·•]/.test(list)))
      ? list
      : null;
  });
  const list = printed.find((text) => text !== null) ?? info?.keywords ?? '';
  return list
    .split(/[;·•|]/.test(list) ? /[;·•|]/ : /,| [—–] /)
    .map((keyword) => keyword.trim().replace(/\.$/, ''))
    .filter(Boolean);
}

/** What a document says of itself, on its first pages or else in its properties. Null is preferred to a guess. */
export function metadataOf(sections: readonly SectionText[], info?: DocumentInfo): Metadata {
  const lastPage = (sections[0]?.page_number ?? 1) + FRONT.pages - 1;
  const front = sections.slice(0, FRONT.sections).filter((section) => section.page_number <= lastPage);
  const { title, at } = findTitle(front, info);
  const headings = sections.filter((section, index) => section.kind === 'heading' && index !== at);
  return {
    title: title?.replace(/\s*[*∗†‡]+$/, '') ?? null,
    authors: findAuthors(front, at, info),
    abstract: findAbstract(front),
    keywords: findKeywords(front, info),
    sections_found: [...new Set(headings.map(({ value }) => value))],
  };
}
