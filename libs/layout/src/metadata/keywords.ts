import type { DocumentInfo } from '@pagelake/document';
import { isCapitals } from '../text/cues.ts';
import type { SectionText } from './front-section.ts';

/** A line with more characters is a sentence, not a keyword. */
const LONGEST_KEYWORD = 50;
export const KEYWORDS =
  /(?:^|(?<=\. ))(?:(?:additional )?key[ -]?words?(?: and phrases)?|index terms|mots[ -]clés|schlüsselwörter|palabras clave)(?:\s*$|\s*[.:—–-]+\s*|\s+)/i;
/** Longer text in capitals is the next heading, not a keyword. */
const LONGEST_ACRONYM = 7;
/** Text with this many characters after the label is prose. */
const LONGEST_KEYWORD_LIST = 500;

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

export function findKeywords(front: readonly SectionText[], info?: DocumentInfo): string[] {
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
