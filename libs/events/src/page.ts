import type { Block, BlockKind, Box, DocumentInfo } from '@pagelake/document';
import { array, boolean, double, int, long, nullable, oneOf, record, string, time, withDefault } from './avro.ts';
import type { Avro, Infer } from './avro.ts';
import { job } from './job.ts';
import { recipe } from './recipe.ts';

export type PageStatus = 'success' | 'partial' | 'failed';
export type PageMethod = 'text_layer' | 'tesseract' | 'paddle' | 'claude' | 'none';

const gridCell = record('GridCell', {
  row: int,
  column: int,
  rowSpan: int,
  columnSpan: int,
  header: boolean,
  box: nullable(array<number, Box>(double)),
});

const block: Avro<Block> = record('Block', {
  kind: oneOf<BlockKind>(),
  text: string,
  box: nullable(array<number, Box>(double)),
  level: nullable(int),
  size: nullable(double),
  traits: array(string),
  links: withDefault(array(record('Link', { url: string, text: string, start: int })), []),
  grid: nullable(record('TableGrid', { rows: int, columns: int, headerRows: int, cells: array(gridCell) })),
});

const documentInfo: Avro<DocumentInfo> = record('DocumentInfo', {
  title: nullable(string),
  author: nullable(string),
  keywords: nullable(string),
  outline: array(record('OutlineEntry', { title: string, level: int, page: nullable(int) })),
});

const body = nullable(record('PageBody', { blocks: array(block), text: nullable(string) }));

/** Why the layout of a text layer may be wrong, such as `formula,form`. */
const doubt = nullable(string);

/** The fields that place a page in its file. */
const place = {
  job,
  page_number: int,
  /** Pages in this pass: fewer than `total_pages` when the file was cut short on request. */
  page_count: int,
  total_pages: int,
  label: nullable(string),
  /** Why the page took its route. */
  reason: string,
  /** On the first page only. */
  info: nullable(documentInfo),
};

export const pageRendered = record('PageRendered', {
  ...place,
  image_key: string,
  /** Null for an image file that does not state it. */
  dpi: nullable(double),
  duration_ms: long,
  recipe,
  doubt,
  /** With `--ocr hard`, the sound text layer of a page that is sent only because its layout is in doubt. */
  body,
  body_key: nullable(string),
  /** Whether such a page shows things that its text layer cannot hold. */
  has_pictures: withDefault(boolean, false),
});

export const pageExtracted = record('PageExtracted', {
  ...place,
  status: oneOf<PageStatus>(),
  method: oneOf<PageMethod>(),
  error: nullable(string),
  confidence: nullable(double),
  model: nullable(string),
  input_tokens: nullable(int),
  output_tokens: nullable(int),
  cost_usd: nullable(double),
  /** True when the result came from the page cache or an earlier pass, so that this pass paid nothing for it. */
  reused: boolean,
  extracted_at: time,
  duration_ms: long,
  /** A text file travels whole, as one page with `text` and no blocks. Its `total_pages` are those to be read. */
  body,
  body_key: nullable(string),
  error_code: nullable(string),
  recipe,
  doubt,
});

export type PageRendered = Infer<typeof pageRendered>;
export type PageExtracted = Infer<typeof pageExtracted>;
export type PagePlace = Pick<PageExtracted, keyof typeof place> & Partial<Pick<PageExtracted, 'recipe' | 'doubt'>>;

/** A page event with nothing measured. `result` fills in what is known. */
export function extractedPage(
  { job, page_number, page_count, total_pages, label, reason, info, recipe: steps = [], doubt = null }: PagePlace,
  result: Partial<PageExtracted> & Pick<PageExtracted, 'status' | 'method'>,
): PageExtracted {
  return {
    job,
    page_number,
    page_count,
    total_pages,
    label,
    reason,
    info,
    recipe: steps,
    doubt,
    error: null,
    error_code: null,
    confidence: null,
    model: null,
    input_tokens: null,
    output_tokens: null,
    cost_usd: null,
    reused: false,
    extracted_at: Date.now(),
    duration_ms: 0,
    body: null,
    body_key: null,
    ...result,
  };
}
