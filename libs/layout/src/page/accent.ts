import { crc32 } from 'node:zlib';
import type { TextRun } from '@pagelake/document';
import type { Line } from './line.ts';

/** The typeface and colour of some text, as far as the source tells. */
export type Look = Pick<TextRun, 'font' | 'colour'>;

type Body = Look & Pick<TextRun, 'bold' | 'italic'>;

/** Colours whose channels all lie this close look the same: black and the near-black of print, for one. */
const SAME_COLOUR = 64;
/** A line has a look if this share of its letters do, which allows for a number or a name in another. */
const LOOK_SHARE = 0.75;
const CHANNEL_SHIFTS = [0, 8, 16];
const CHANNEL = 0xff;

export function differInColour({ colour: a }: Look, { colour: b }: Look): boolean {
  if (a === b || a === undefined || b === undefined) return false;
  return CHANNEL_SHIFTS.some((shift) => Math.abs(((a >> shift) & CHANNEL) - ((b >> shift) & CHANNEL)) > SAME_COLOUR);
}

/** One typeface is often embedded several times, under names that differ in a maker's or an encoding's suffix. */
function faceOf(font: string): string {
  return font
    .replace(/\+\w{1,4}$|-Identity-H$/, '')
    .replace(/[^a-z\d]/gi, '')
    .replace(/(?:Regular|Roman|PS|MT)+$/, '');
}

/** A hash of a look, so that a trait can hold it without any text. */
export function numberOfLook({ font = '', colour = 0 }: Look): number {
  const shade = CHANNEL_SHIFTS.map((shift) => Math.round(((colour >> shift) & CHANNEL) / SAME_COLOUR));
  return crc32(`${faceOf(font)} ${shade.join()}`);
}

function differInFace({ font: a }: Look, { font: b }: Look): boolean {
  return a !== b && a !== undefined && b !== undefined && faceOf(a) !== faceOf(b);
}

/** The run whose look most of the letters in these lines have, and the share that have it. */
export function mainLookOf(lines: readonly Line[]): { look: Look; share: number } {
  const looks: { look: Look; letters: number }[] = [];
  let last = looks[0];
  let all = 0;
  for (const { words } of lines) {
    for (const { run, text } of words) {
      if (!last || last.look.font !== run.font || last.look.colour !== run.colour) {
        last = looks.find(({ look }) => look.font === run.font && look.colour === run.colour);
        if (!last) looks.push((last = { look: run, letters: 0 }));
      }
      last.letters += text.length;
      all += text.length;
    }
  }
  const main = looks.reduce((best, other) => (other.letters > best.letters ? other : best), { look: {}, letters: 0 });
  return { look: main.look, share: main.letters / Math.max(all, 1) };
}

/**
 * The line's look, if its colour or typeface sets it apart from the body. Italics and fixed-width faces do not count,
 * as they have other uses, and neither do scripts that need a font of their own.
 */
export function accentOf(line: Line, body: Body): Look | undefined {
  const last = line.words.at(-1)?.run;
  if (!last || (last.font === body.font && last.colour === body.colour)) return undefined;
  const { look, share } = mainLookOf([line]);
  if (share < LOOK_SHARE) return undefined;
  if (differInColour(look, body)) return look;
  // Beside a body in italics or bold, it is plain text that has another font.
  if (body.italic || body.bold) return undefined;
  const isOtherFace = differInFace(look, body) && !line.italic && !line.mono && /[A-Za-z]{3}/.test(line.text);
  return isOtherFace ? look : undefined;
}

/** Whether two lines differ in look, where at least one of them stands out from the body. */
export function changesAccent(line: Line, previous: Line, body: Body): boolean {
  if (!accentOf(line, body) && !accentOf(previous, body)) return false;
  const [a, b] = [mainLookOf([line]).look, mainLookOf([previous]).look];
  return differInColour(a, b) || differInFace(a, b);
}
