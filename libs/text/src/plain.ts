import { afterBullet, endsSentence, enumeratorOf, opensCaption, startsLowerCase } from '@pagelake/layout';
import { headingOf } from './headings.ts';
import type { Line, Passage } from './lines.ts';

export type Join = (lines: readonly string[]) => string;

/** Lines this far each way show the width that the text was set to. Small print holds more letters a line. */
const MEASURE_REACH = 4;
/** Narrower text is a list, an address or verse, where a short line says nothing. */
const NARROWEST_MEASURE = 35;
/** Longer lines were never wrapped: each is a paragraph. */
const WIDEST_MEASURE = 200;
/** In proportional type, full lines differ by about this much in their number of letters. */
const FULL_LINE = 0.88;
/** Where blank lines part the paragraphs, a block of up to this many lines is taken at its word. */
const TRUSTED_BLOCK = 5;

/** Words after which "Figure 2." is a mention, and no caption. */
const POINTER = /(?:\(|\b(?:see|(?:shown|seen|given|listed|illustrated) in))$/i;
const RULE = /^([-=_*~])(?: ?\1){2,}$/;
export const TABLE_RULE = /^(?=.*\|)[|:\s]*-[-|:\s]*$/;

/** Finds paragraphs, headings, list items and captions in text that has no markup. Pages follow without a gap. */
export function plainPassages(lines: readonly Line[], join: Join): Passage[] {
  const blocks = blocksOf(lines);
  const spaced = blocks.length > new Set(lines.map((line) => line.page)).size;
  const groups = blocks.flatMap((block) => groupsOf(block, spaced && block.length <= TRUSTED_BLOCK));
  return groups.map((group, index) => ({ ...passageOf(group, groups[index + 1], join), last: group.lines.at(-1) }));
}

/** Runs of lines between blank lines. A sentence that goes on after a page break stays in one block. */
function blocksOf(lines: readonly Line[]): Line[][] {
  const blocks: Line[][] = [];
  let previous: Line | undefined;
  for (const line of lines) {
    if (line.text) {
      if (previous?.text && (previous.page === line.page || runsOn(previous, line, blocks.at(-1)!.at(-2))))
        blocks.at(-1)!.push(line);
      else blocks.push([line]);
    }
    previous = line;
  }
  return blocks;
}

/** Whether a page's last line goes on in the next page's first. */
export function runsOn(last: Line, next: Line, beforeLast?: Line): boolean {
  if (endsSentence(last.text) || next.page !== last.page + 1) return false;
  // A figure at the top of a page interrupts whatever sentence is under way.
  if (opensCaption(next.text) && !POINTER.test(last.text)) return false;
  const measure = beforeLast?.text.length ?? 0;
  if (measure >= NARROWEST_MEASURE && last.text.length >= measure * FULL_LINE && !headingOf(next.text)) return true;
  return startsLowerCase(next.text) || /(?:[,(-]|\b(?:the|of|and|a|an|in|to|by|with))$/.test(last.text.slice(-6));
}

interface Group {
  lines: Line[];
  /** Whether it is all that stands between two blank lines. */
  apart: boolean;
  underline?: string;
}

function groupsOf(block: Line[], trusted: boolean): Group[] {
  if (TABLE_RULE.test(block[1]?.text ?? '')) return [{ lines: block, apart: true }];
  const groups: Group[] = [];
  let open: Group | undefined;
  for (const [at, line] of block.entries()) {
    if (RULE.test(line.text)) {
      if (open?.lines.length === 1) open.underline = line.text[0];
      open = undefined;
    } else if (open && !breaksBefore(block, at, open.lines, trusted)) open.lines.push(line);
    else groups.push((open = { lines: [line], apart: block.length === 1 }));
  }
  return groups;
}

function breaksBefore(block: readonly Line[], at: number, open: readonly Line[], trusted: boolean): boolean {
  const [last, line, next] = [block[at - 1]!, block[at]!, block[at + 1]];
  const ended = endsSentence(last.text);
  const around = block.slice(Math.max(0, at - 1 - MEASURE_REACH), at + MEASURE_REACH);
  const measure = Math.max(...around.map(({ text }) => text.length));
  const leftRoom = (one: Line, after: Line): boolean =>
    one.text.length + 1 + after.text.search(/\s|$/) < measure * FULL_LINE;
  const short = leftRoom(last, line);
  const inList = isItem(open[0]!.text);

  if (isItem(line.text) && (ended || inList || /^[•◦▪‣●○■]/.test(line.text))) {
    if (afterBullet(line.text) !== null || inList || short || last.text.endsWith(':')) return true;
  }
  if (startsLowerCase(line.text)) return false;
  if (opensCaption(line.text) && (ended || short)) return true;
  if (/^(?:abstract|summary|key ?words?)\s*[:.—–-]/i.test(line.text)) return true;

  const above = open.length === 1 ? headingOf(last.text)?.sign : undefined;
  const here = headingOf(line.text)?.sign;
  if (above === 'named' || (here === 'named' && (ended || short || !line.text.endsWith('.')))) return true;
  if (above && above === here && last.text === last.text.toUpperCase()) return false;
  if (above && short && (above === 'marked' || !trusted)) return true;
  if (here === 'marked' && (ended || short) && (!next || leftRoom(line, next))) return true;

  if (line.page === last.page && ended && !inList && line.indent > Math.max(last.indent, next?.indent ?? 0))
    return true;
  if (measure > WIDEST_MEASURE) return ended || short;
  if (trusted || measure < NARROWEST_MEASURE) return false;
  if (ended) return short || (here === 'short' && next !== undefined && opensSentence(next) && leftRoom(line, next));
  return last.text.length < measure * 0.6 && opensSentence(line) && /[\p{L}\d)]$/u.test(last.text);
}

function opensSentence({ text }: Line): boolean {
  return /^["“]?\p{Lu}/u.test(text);
}

function isItem(text: string): boolean {
  return afterBullet(text) !== null || enumeratorOf(text) !== null;
}

function passageOf(group: Group, next: Group | undefined, join: Join): Passage {
  const first = group.lines[0]!;
  const texts = group.lines.map((line) => line.text);
  if (TABLE_RULE.test(texts[1] ?? '')) return { kind: 'table', value: texts.join('\n'), first };
  const value = join(texts.map((text) => text.replace(/\s+/g, ' ')));
  if (opensCaption(value)) return { kind: 'caption', value, first };
  const level = levelOf(value, group, next);
  if (level) return { kind: 'heading', value, first, level };
  return { kind: isItem(value) ? 'list_item' : 'paragraph', value: afterBullet(value) ?? value, first };
}

function levelOf(value: string, { lines, apart, underline }: Group, next: Group | undefined): number | undefined {
  if (underline && !endsSentence(value)) return underline === '=' ? 1 : 2;
  const heading = headingOf(value);
  if (!heading || (lines.length > 1 && value !== value.toUpperCase())) return undefined;
  if (heading.sign === 'named') return heading.level;
  if (!next) return undefined;
  const following = next.lines[0]!.text;
  if (heading.sign === 'marked') return isItem(value) && isItem(following) && !apart ? undefined : heading.level;
  // A plain short line is a heading only above prose.
  const prose = next.lines.at(-1)!.text;
  return opensSentence(next.lines[0]!) && (endsSentence(prose) || next.lines.length > 2) ? heading.level : undefined;
}
