import { count, toggle } from '@pagelake/config/kinds';
import { joinedLinks, linkColumns, linksOfRow, placeLinks } from '@pagelake/document';
import type { ColumnDeclaration, Processor, ProcessorConfig, Row } from '../api.ts';
import { paramsOf } from '../params.ts';
import { cutPoints, wordsOf, type Limits } from './sentences.ts';

const DEFAULT_MAX_WORDS = 300;
/** Without `min_words`, a part is at least this share of `max_words`. */
const DEFAULT_MIN_SHARE = 0.25;
/** What a page cost is counted once, in its first part. */
const COSTS = ['input_tokens', 'output_tokens', 'cost_usd'];

/** Splits long text at sentence ends, and with `merge` first joins the paragraphs under each heading. */
export class DocSplitter implements Processor {
  readonly columns: ColumnDeclaration[] = [{ name: 'part', type: 'integer' }];
  readonly #docColumn: string;
  readonly #limits: Limits;
  readonly #merge: boolean;

  constructor(config: ProcessorConfig, docColumn: string) {
    const params = paramsOf(config, {
      min_words: count(0).optional(),
      max_words: count().optional(),
      merge: toggle().default(false),
    });
    const most = params.max_words ?? Math.max(DEFAULT_MAX_WORDS, 2 * (params.min_words ?? 0));
    const least = params.min_words ?? Math.ceil(most * DEFAULT_MIN_SHARE);
    if (least > most) throw new Error(`params.min_words (${least}) must not exceed params.max_words (${most}).`);
    if (params.merge && docColumn !== 'value')
      throw new Error('params.merge joins sections, so it belongs in phase_2.');
    this.#docColumn = docColumn;
    this.#limits = { least, most };
    this.#merge = params.merge;
  }

  process(rows: Row[]): Row[] {
    return (this.#merge ? underHeadings(rows) : rows.map((row) => [row])).flatMap((group) => this.#partsOf(group));
  }

  #partsOf(group: Row[]): Row[] {
    const texts = group.map((row) => String(row[this.#docColumn] ?? ''));
    const text = texts.join('\n\n');
    let end = 0;
    const ends = texts.map((one) => (end += one.length + 2));
    const rowAt = (offset: number): Row => group[ends.findIndex((one) => offset < one)]!;
    const links = placeLinks(text, joinedLinks(group.map((row, at) => ({ text: texts[at]!, links: linksOfRow(row) }))));
    // A table cut in two loses its header.
    const cuts = group[0]!.kind === 'table' ? [] : cutPoints(text, wordsOf(text), this.#limits);

    return [0, ...cuts].map((start, index) => {
      const piece = text.slice(start, cuts[index]).trimEnd();
      const [first, last] = [rowAt(start), rowAt(start + piece.length)];
      const row: Row = { ...first, part: index + 1 };
      if (cuts.length > 0 || group.length > 1) row[this.#docColumn] = piece;
      const own = links.filter((link) => link.start >= start && link.start < start + piece.length);
      if (links.length > 0)
        Object.assign(row, linkColumns(own.map((link) => ({ ...link, start: link.start - start }))));
      if (index > 0) for (const name of COSTS) if (name in row) row[name] = null;
      if (this.#merge) row.last_page_number = last.last_page_number ?? last.page_number;
      return first === last ? row : { ...row, kind: 'paragraph', bbox: null };
    });
  }
}

/** Runs of prose under one heading. Headings and tables stand alone. */
function underHeadings(rows: readonly Row[]): Row[][] {
  const isProse = (row: Row): boolean => row.kind !== 'heading' && row.kind !== 'table';
  const groups: Row[][] = [];
  for (const row of rows) {
    const open = groups.at(-1);
    if (open && isProse(row) && isProse(open[0]!) && open[0]!.section_name === row.section_name) open.push(row);
    else groups.push([row]);
  }
  return groups;
}
