import { type Block, type Box, measure } from '@pagelake/document';
import { afterBullet } from '../text/cues.ts';
import { joinLinesNotingBreaks } from '../text/hyphens.ts';
import { STRUCK } from '../page/line.ts';
import { linksOf } from '../page/links.ts';
import { mainLookOf, numberOfLook } from '../page/accent.ts';
import type { Passage } from '../page/passage.ts';
import { widthOf } from '../geometry/rect.ts';

/** In spaces: a stray line far to the right must not fill a listing with blanks. */
const DEEPEST_INDENT = 40;
/** In ems: no fixed-width face has narrower characters. */
const NARROWEST_ADVANCE = 0.5;
/** Sizes are rounded, so that type of one size compares as equal. */
const SIZE_STEPS_PER_POINT = 10;

function codeOf({ lines, left }: Passage): string {
  const indentOf = (offset: number, advance: number): number =>
    Math.min(DEEPEST_INDENT, Math.round(offset / advance) || 0);
  return lines
    .map(
      (line) =>
        ' '.repeat(
          indentOf(line.left - left, Math.max(widthOf(line) / line.text.length, NARROWEST_ADVANCE * line.size)),
        ) + line.text,
    )
    .join('\n');
}

/** A strike that runs over several lines is marked once, which also lets a word split at a line's end be mended. */
function withStrikesCarriedOn(lines: string[]): string[] {
  const goesOn = (at: number): boolean => !!lines[at]?.endsWith(STRUCK) && !!lines[at + 1]?.startsWith(STRUCK);
  return lines.map((line, at) =>
    line.slice(goesOn(at - 1) ? STRUCK.length : 0, goesOn(at) ? -STRUCK.length : undefined),
  );
}

function textOf(passage: Passage): { text: string; breaks: number[] } {
  if (passage.text !== undefined) return { text: passage.text, breaks: [] };
  if (passage.flags.includes('code')) return { text: codeOf(passage), breaks: [] };
  const lines = withStrikesCarriedOn(passage.lines.map((line) => line.text));
  if (passage.flags.includes('bullet')) lines[0] = afterBullet(`${lines[0]} x`)?.slice(0, -1) ?? lines[0] ?? '';
  return joinLinesNotingBreaks(
    passage.flags.includes('contents') ? lines.map((line) => line.replace(/ ?(?:[.·…] ?){4,}/, ' … ')) : lines,
  );
}

export function blockOf(passage: Passage, box: Box, noisy: boolean): Block {
  const { lines, kind } = passage;
  const { text, breaks } = textOf(passage);
  const traits: string[] = [
    ...passage.flags,
    measure('lines', lines.length),
    ...breaks.map((at) => measure('break', at)),
  ];
  if (lines.every((line) => line.bold)) traits.push('bold');
  if (lines.every((line) => line.italic)) traits.push('italic');
  if (noisy) traits.push('scanned');
  if (kind === 'heading' && !noisy) traits.push(measure('look', numberOfLook(mainLookOf(lines).look)));
  const tagged = /^H(\d)$/.exec(lines[0]?.tag?.role ?? '')?.[1];
  if (tagged && kind === 'heading') traits.push(measure('tagged', Number(tagged)));
  const links = linksOf(lines);
  return {
    kind,
    text,
    box,
    level: null,
    size: Math.round(passage.size * SIZE_STEPS_PER_POINT) / SIZE_STEPS_PER_POINT,
    traits,
    ...(links.length > 0 && { links }),
  };
}
