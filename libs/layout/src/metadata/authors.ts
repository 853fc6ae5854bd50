import type { DocumentInfo } from '@pagelake/document';
import { isPublicationRecord } from '../text/front-labels.ts';
import { authorsIn, isAffiliation, isDate, namesIn, namesLeading } from '../text/names.ts';
import { opensAbstract } from './abstract.ts';
import { isBeside, type SectionText, stated } from './front-section.ts';
import { KEYWORDS } from './keywords.ts';

/** With more characters than this a section is running text, which ends a by-line. */
const BODY_LENGTH = 250;
/** Where nothing marks its end, a by-line is sought in this many sections under the title. */
const BYLINE_SECTIONS = 6;
/** Authors may stand side by side under a short title, but no further down than this share of the page. */
const BYLINE_DEPTH = 0.12;

/** The sections under the title that may name its authors. Editors and reviewers in a sidebar are not among them. */
function underTitle(front: readonly SectionText[], at: number, title: SectionText): SectionText[] {
  const isAside = (section: SectionText): boolean => {
    const below = (section.bbox?.[1] ?? 0) - (title.bbox?.[3] ?? 0);
    return isBeside(section, title) && (below < 0 || below > BYLINE_DEPTH);
  };
  const after = front.slice(at + 1).filter((section) => section.page_number === title.page_number && !isAside(section));
  const firstNames = after.findIndex(({ value }) => authorsIn(value).length > 0);
  const end = after.findIndex(
    (section, place) =>
      opensAbstract(section) ||
      KEYWORDS.exec(section.value)?.index === 0 ||
      (place > firstNames && isPublicationRecord(section.value) && !section.value.includes('@')) ||
      (section.kind === 'heading' && after[place - 1]?.kind === 'paragraph' && !after.some(opensAbstract)) ||
      (section.value.length > BODY_LENGTH && !isAffiliation(section.value) && authorsIn(section.value).length === 0),
  );
  return (end < 0 ? after.slice(0, BYLINE_SECTIONS) : after.slice(0, end)).filter(
    // A by-line that opens with an initial looks like an item of a list.
    ({ kind, value }, place) =>
      kind === 'paragraph' || (kind !== 'table' && place === 0 && authorsIn(value).length > 1),
  );
}

/** As a share of the page: the blocks of one row start this exactly level. */
const LEVEL = 0.005;

/** Authors who stand side by side have their employers in one row too, and some of those read like names. */
function isInRowOfEmployers(section: SectionText, byline: readonly SectionText[]): boolean {
  return byline.some(
    (other) =>
      isBeside(other, section) &&
      Math.abs((other.bbox?.[1] ?? 0) - (section.bbox?.[1] ?? 0)) < LEVEL &&
      isAffiliation(other.value) &&
      namesLeading(other.value).length + authorsIn(other.value).length === 0 &&
      byline.some((above) => !isBeside(above, section) && (above.bbox?.[1] ?? 0) < (section.bbox?.[1] ?? 0)),
  );
}

/** The names of a by-line that gives each author an entry, such as `Name, Employer, Country`. */
function namesByEntry(byline: readonly SectionText[]): string[][] {
  let isListed = false;
  return byline.map(({ value }) => {
    const names = namesLeading(value);
    // After one such line, the next needs no employer that is known as one.
    const [first = '', ...others] = value.split(', ');
    const own = names.length === 0 && isListed && others.length > 1 ? namesIn(first) : names;
    isListed = own.length > 0 && others.length > 1;
    return own;
  });
}

/** The authors that the first page prints, and the place of the first section that names them. */
export function findByline(
  front: readonly SectionText[],
  titleAt: number,
  info?: DocumentInfo,
): { names: string[]; at: number } | undefined {
  const title = front[titleAt];
  if (!title) return undefined;
  const own = stated(info?.author);
  const firstPage = front.filter((section) => section.page_number === title.page_number);
  const byline = underTitle(front, titleAt, title);
  const isScholarly =
    byline.some(({ value }) => isAffiliation(value) || isDate(value)) ||
    firstPage.some(({ value }) => isPublicationRecord(value) && /\b(?:received|accepted|doi)\b/i.test(value)) ||
    front.some(opensAbstract);
  const entries = namesByEntry(byline);
  const namesAt = (section: SectionText, at: number): string[] => {
    const { value } = section;
    // Under a by-line of names, an entry is the address of one of them, or a department that reads like a name.
    if (entries[0]?.length && entries[at]?.length) return entries[at];
    const names = isInRowOfEmployers(section, byline) ? [] : authorsIn(value);
    // Capitalised words alone might be a subtitle or a place: something else must say that they are names.
    const isBacked =
      isScholarly ||
      /^(?:by|authors?:) /i.test(value) ||
      /\b\p{Lu}\. |\p{Ll}\d(?:,| &| and) /u.test(value) ||
      names.some((name) => own?.includes(name));
    const [above = '', below = ''] = [byline[at - 1]?.value, byline[at + 1]?.value];
    const opensColumn = at > 0 && isBeside(section, byline[at - 1]!);
    const isPlace =
      !/^by /i.test(value) && !opensColumn && isAffiliation(above) && !above.includes('@') && !isAffiliation(below);
    return isBacked && !isPlace ? names : [];
  };
  const printed = byline.map(namesAt);
  const first = byline[printed.findIndex((names) => names.length > 0)];
  if (first) return { names: [...new Set(printed.flat())], at: front.indexOf(first) };
  // Some journals set the authors above the title.
  const above = isScholarly ? authorsIn(front[titleAt - 1]?.value ?? '') : [];
  const isSure = above.length > 1 || above.some((name) => /\b\p{Lu}\. /u.test(name) || own?.includes(name));
  return isSure ? { names: above, at: titleAt } : undefined;
}

/** The authors in the file's properties. */
export function authorsStated(info?: DocumentInfo): string[] {
  const own = stated(info?.author);
  if (!own) return [];
  return namesIn(own).length > 0 ? namesIn(own) : own.split(/\s*;\s*/).filter((name) => /\s/.test(name));
}
