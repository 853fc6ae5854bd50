import { linkTarget, placeLinks, type Link } from '@pagelake/document';
import type { ComponentChildren, VNode } from 'preact';
import type { Grid } from '../../src/content-api.ts';

/** How a section stores text that is struck through. */
const STRUCK = /~~(?=[^\s~])(.*?[^\s~])~~/dgs;
/** A cell that is a figure, with any sign, unit or brackets. */
const FIGURE = /^[\p{Sc}\p{Pd}−+(\s]*\d[\d.,\s]*[%)\p{Sc}]*$/u;

const escaped = (text: string): string => text.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** What to highlight: a phrase wherever it stands, or else whole words. */
export function marksOf(phrase: string | undefined, words: string[] = []): RegExp | undefined {
  // A script without letter case may have no spaces between its words.
  const whole = (word: string): string =>
    /^[\p{Cased}\d]/u.test(word) ? `(?<![\\p{Cased}\\d])${escaped(word)}(?![\\p{Cased}\\d])` : escaped(word);
  const patterns = phrase ? [escaped(phrase)] : words.filter(Boolean).map(whole);
  return patterns.length > 0 ? new RegExp(`(${patterns.join('|')})`, 'iu') : undefined;
}

export function Marked({ text, marks }: { text: string; marks?: RegExp }): VNode {
  return <>{marks ? text.split(marks).map((part, at) => (at % 2 === 1 ? <mark>{part}</mark> : part)) : text}</>;
}

interface RichTextProps {
  text: string;
  marks?: RegExp;
  links?: Link[];
}

/** A section's text with its links and struck words. */
export function RichText({ text, marks, links = [] }: RichTextProps): VNode {
  const placed = placeLinks(text, links).filter(({ url }) => linkTarget(url));
  const linked = (from: number, to: number): ComponentChildren[] => {
    const parts: ComponentChildren[] = [];
    let at = from;
    for (const { url, start, text: words } of placed) {
      const [first, last] = [Math.max(start, at), Math.min(start + words.length, to)];
      if (first >= last) continue;
      parts.push(
        <Marked text={text.slice(at, first)} marks={marks} />,
        <a href={url} title={url} target="_blank" rel="noopener noreferrer">
          <Marked text={text.slice(first, last)} marks={marks} />
        </a>,
      );
      at = last;
    }
    return [...parts, <Marked text={text.slice(at, to)} marks={marks} />];
  };

  const parts: ComponentChildren[] = [];
  let at = 0;
  for (const match of text.startsWith('```') ? [] : text.matchAll(STRUCK)) {
    parts.push(linked(at, match.index), <del>{linked(...match.indices![1]!)}</del>);
    at = match.index + match[0].length;
  }
  return <>{[...parts, linked(at, text.length)]}</>;
}

export function GridTable({ grid, marks, links = [] }: { grid: Grid } & Omit<RichTextProps, 'text'>): VNode {
  // Links are placed by their words, so words that lead to two addresses stay plain in a table.
  const certain = links.filter((link) => links.every(({ text, url }) => text !== link.text || url === link.url));
  return (
    <div class="grid">
      <table>
        {grid.map((cells) => (
          <tr>
            {cells.map(({ text, row_span, column_span, is_header }) => {
              const Cell = is_header ? 'th' : 'td';
              const style = column_span > 1 ? 'spanning' : !is_header && FIGURE.test(text) ? 'figure' : undefined;
              return (
                <Cell dir="auto" rowSpan={row_span} colSpan={column_span} class={style}>
                  <RichText text={text} marks={marks} links={certain} />
                </Cell>
              );
            })}
          </tr>
        ))}
      </table>
    </div>
  );
}
