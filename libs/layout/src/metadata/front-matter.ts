import type { DocumentInfo, Metadata } from '@pagelake/document';
import { isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { bareTitle, isArticleType, lettersOf } from '../text/front-labels.ts';
import { isAffiliation } from '../text/names.ts';
import { labelledAbstract, unlabelledAbstract } from './abstract.ts';
import { authorsStated, findByline } from './authors.ts';
import { isBeside, type SectionText, stated } from './front-section.ts';
import { findKeywords } from './keywords.ts';

/** Front matter lies within the first pages and sections. */
const FRONT = { pages: 3, sections: 120 };
/** With more characters than this a section is running text, which no title follows. */
const BODY_LENGTH = 300;

/** Whether running text is read before a heading and stands above it. A sidebar's does not count. */
function followsText(heading: SectionText, before: readonly SectionText[]): boolean {
  return before.some(
    (section) =>
      section.value.length > BODY_LENGTH &&
      !isAffiliation(section.value) &&
      !(isBeside(section, heading) && (section.bbox?.[1] ?? 0) > (heading.bbox?.[1] ?? 0)),
  );
}

function findTitle(front: readonly SectionText[], info?: DocumentInfo): { title: string | null; at: number } {
  const own = stated(info?.title);
  const firstPage = front.filter((section) => section.page_number === front[0]?.page_number);
  const shown = own ? firstPage.findIndex((section) => lettersOf(section.value) === lettersOf(own)) : -1;
  const at = firstPage.findIndex(
    ({ kind, heading_level, value }) => kind === 'heading' && heading_level === 1 && !isArticleType(value),
  );
  if (shown >= 0 && (at < 0 || shown === at || firstPage[shown]?.kind === 'heading'))
    return { title: firstPage[shown]?.value ?? own, at: shown };
  const heading = firstPage[at];
  if (!heading || followsText(heading, firstPage.slice(0, at))) return { title: own, at: -1 };
  if (numberingDepth(heading.value) !== null || isCommonSectionName(heading.value)) return { title: own, at: -1 };
  // The file's own title is the better one when the heading is only a part of it.
  const isWhole =
    own &&
    lettersOf(own).includes(lettersOf(heading.value)) &&
    lettersOf(firstPage.map(({ value }) => value).join('')).includes(lettersOf(own));
  return { title: isWhole ? own : heading.value, at };
}

/** What a document says of itself, on its first pages or else in its properties. Null is preferred to a guess. */
export function metadataOf(sections: readonly SectionText[], info?: DocumentInfo): Metadata {
  const lastPage = (sections[0]?.page_number ?? 1) + FRONT.pages - 1;
  const front = sections.slice(0, FRONT.sections).filter((section) => section.page_number <= lastPage);
  const { title, at } = findTitle(front, info);
  const byline = findByline(front, at, info);
  const headings = sections.filter((section, index) => section.kind === 'heading' && index !== at);
  return {
    title: title && bareTitle(title),
    authors: byline?.names ?? authorsStated(info),
    abstract: labelledAbstract(front) ?? (byline ? unlabelledAbstract(front, byline.at) : null),
    keywords: findKeywords(front, info),
    sections_found: [...new Set(headings.map(({ value }) => value))],
  };
}
