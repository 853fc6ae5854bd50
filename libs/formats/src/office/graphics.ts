import type { Block } from '@pagelake/document';
import { blockOf, tableOf } from '../blocks.ts';
import { plain } from '../inline.ts';
import { child, descendants, integer, textOf, type Element } from '../tree.ts';
import { shown } from './number-formats.ts';
import type { Part } from './package.ts';

/** The text of a chart or a SmartArt diagram, from its `graphicData`. Word, PowerPoint and Excel store them alike. */
export function graphicBlocks(data: Element | undefined, part: Part): Block[] {
  const chart = part.byId(child(data, 'chart')?.attributes['r:id'])?.xml();
  if (chart) return chartBlocks(child(chart, 'chart'), part);
  const diagram = part.byId(child(data, 'relIds')?.attributes['r:dm'])?.xml();
  return descendants(diagram, 'pt').flatMap((point) => blockOf('list_item', plain(wordsIn(point)), null, 'bullet'));
}

/** The paragraphs below a drawing's element, on one line. */
export function wordsIn(element: Element | undefined): string {
  const isText = ({ name, children }: Element): boolean => name === 't' && typeof children[0] === 'string';
  return descendants(element, 'p')
    .map((paragraph) => descendants(paragraph, isText).map(textOf).join(''))
    .join(' ');
}

/** A chart keeps a copy of the values that it draws. They make a table with a column for each series. */
function chartBlocks(chart: Element | undefined, { options }: Part): Block[] {
  const series = descendants(chart, 'ser').map((element) => ({
    name: descendants(child(element, 'tx'), 'v').map(textOf).join(' '),
    labels: pointsOf(child(element, 'cat') ?? child(element, 'xVal')),
    values: pointsOf(child(element, 'val') ?? child(element, 'yVal')),
  }));
  const rows = new Map<string, string[]>();
  for (const [column, { labels, values }] of series.entries()) {
    for (const [at, value] of values) {
      // The series of a scatter chart each have their own labels.
      const label = labels.get(at) ?? '';
      const key = `${at} ${label}`;
      if (!rows.has(key)) {
        options.spend(series.length);
        rows.set(key, [label, ...series.map(() => '')]);
      }
      rows.get(key)![column + 1] = value;
    }
  }
  const table = [['', ...series.map(({ name }) => name)], ...rows.values()].map((row) => row.map(plain));
  return [
    ...blockOf('caption', plain(wordsIn(child(chart, 'title')))),
    ...(rows.size > 0 ? tableOf(table, options) : []),
  ];
}

function pointsOf(source: Element | undefined): Map<number, string> {
  const [code] = descendants(source, 'formatCode').map(textOf);
  // Categories with several levels list the innermost first.
  const points = descendants(descendants(source, 'lvl')[0] ?? source, 'pt');
  return new Map(
    points.map((point) => {
      const text = textOf(child(point, 'v'));
      return [integer(point.attributes.idx) ?? 0, code === undefined ? text : shown(text, code)];
    }),
  );
}
