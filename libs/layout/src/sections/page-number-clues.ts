import { isRunningMatter, type Page } from '@pagelake/document';
import type { PageNumberClues } from '../headers-footers/index.ts';
import { barredPageNumberIn, namedPageNumberIn, pageNumberCandidates, pageNumberIn } from '../text/folios.ts';
import { plainText } from './plain-text.ts';

/** What a page's headers and footers say of its printed number. */
export function cluesOf({ number, label, blocks }: Page): PageNumberClues {
  const running = blocks.filter(isRunningMatter);
  const numbers = running.flatMap((block) => (block.kind === 'page_number' && pageNumberIn(plainText(block))) || []);
  // A year alone in a header is no page number, unless the next page counts on from it.
  const printed = numbers.find((text) => !/^(?:19|20)\d\d$/.test(text));
  const candidates = running.flatMap((block) => pageNumberCandidates(plainText(block)));
  const named = running
    .map(plainText)
    .map((text) => namedPageNumberIn(text) ?? barredPageNumberIn(text))
    .find((text) => text !== null);
  return { number, label, printed: printed ?? named, candidates: [...numbers, ...candidates] };
}
