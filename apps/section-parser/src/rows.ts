import type { Settings } from '@pagelake/config';
import { pack, type FileStatus, type Job, type PageExtracted, type TableRows } from '@pagelake/events';
import {
  PDF_CHUNKS,
  PDF_DOCUMENTS,
  PDF_FIGURES,
  PDF_OCR_RESULTS,
  PDF_SECTIONS,
  PDF_TABLE_CELLS,
  takenBy,
  type Column,
  type Row,
} from '@pagelake/lake';
import type { DocumentInfo } from '@pagelake/document';
import type { DocumentIdentity, PhaseResult, Processors } from '@pagelake/processors';
import { v5 as uuidFromName } from 'uuid';
import { cellRows } from './cells.ts';
import type { Chunker } from './chunks.ts';
import { contentOf } from './content.ts';
import type { FigureRows } from './figures.ts';
import { keepPlacedLinks, withLinkColumns } from './links.ts';

/** Never change it: result ids are derived from it, and must come out the same in every pass. */
const RESULT_ID_NAMESPACE = '6f1c0a52-4f0e-4d7b-9a53-0c5d1e7b8a21';

/** Everything that a file's pages put into the tables, with the processors' work done. */
export async function tablesOf(
  events: PageExtracted[],
  status: FileStatus,
  settings: Settings,
  processors: Processors,
  { figures, chunker }: { figures?: FigureRows; chunker?: Chunker } = {},
): Promise<TableRows[]> {
  const first = events[0]!;
  const { job } = first;
  const identity = identityOf(job);
  const content = contentOf(events);
  if (status === 'failed') return [tableRows(PDF_OCR_RESULTS.name, content.pages().map(pageRow))];

  const info = first.info ? await redacted(first.info, processors) : undefined;
  const options = { minParagraphLength: settings.min_paragraph_length, info };
  const phase1 = processors.has(1) ? await processors.run(1, content.pages().map(pageRow), identity) : undefined;
  const edited = phase1?.rows.map((row) => ({
    number: Number(row.page_number),
    text: String(row.extracted_text ?? ''),
  }));
  const parsed = content.parse(options, edited);

  const names = { doc_id: identity.doc_id, attachment_name: identity.attachment_name, file_id: job.file_id };
  const sections = (await withLinkColumns(parsed.sections, processors)).map((section) => ({ ...section, ...names }));
  const phase2 = await processors.run(2, sections, identity);
  const taken = takenBy(phase2.columns);
  if (processors.has(2) && !taken.includes('links')) keepPlacedLinks(phase2.rows);
  const pages = phase1 ?? { rows: content.pages(parsed).map(pageRow), columns: [], tables: [] };
  return [
    ...phaseTables(PDF_OCR_RESULTS.name, pages),
    tableRows(PDF_DOCUMENTS.name, [{ ...names, text: parsed.text, ...parsed.metadata }]),
    ...phaseTables(PDF_SECTIONS.name, phase2),
    // With its columns, since during an upgrade a sink of release 0.1.0 may be the one to create the table.
    tableRows(PDF_TABLE_CELLS.name, cellRows(phase2.rows, parsed, job.name), [...PDF_TABLE_CELLS.columns]),
    ...(figures ? [tableRows(PDF_FIGURES.name, await figures(events, phase2.rows), [...PDF_FIGURES.columns])] : []),
    ...(chunker
      ? [
          tableRows(PDF_CHUNKS.name, await chunker.rows(job.file_id, without(taken, phase2.rows)), [
            ...PDF_CHUNKS.columns,
          ]),
        ]
      : []),
  ];
}

/** The rows without the columns that a processor uses in a sense of its own. */
function without(taken: readonly string[], rows: Row[]): Row[] {
  const nulls = Object.fromEntries(taken.map((name) => [name, null]));
  return taken.length > 0 ? rows.map((row) => ({ ...row, ...nulls })) : rows;
}

function pageRow({ number, text, source }: { number: number; text: string; source: PageExtracted }): Row {
  return {
    result_id: uuidFromName(`${source.job.file_id}:${number}`, RESULT_ID_NAMESPACE),
    file_id: source.job.file_id,
    page_number: number,
    total_pages: source.total_pages,
    extracted_text: source.status === 'success' || text !== '' ? text : null,
    extraction_confidence: source.confidence,
    processing_timestamp: source.extracted_at,
    processing_duration_ms: source.duration_ms,
    claude_model: source.model,
    extraction_status: source.status,
    error_message: source.error,
    extraction_method: source.method,
    input_tokens: source.input_tokens,
    output_tokens: source.output_tokens,
    cost_usd: source.cost_usd,
    routing_reason: source.reason,
    // Pages that release 0.1.0 gathered lack the field.
    layout_doubt: source.doubt ?? null,
  };
}

function identityOf({ file_id, path, name, couchdb }: Job): DocumentIdentity {
  return { file_id, file_path: path, doc_id: file_id, attachment_name: name, url: null, db_name: null, ...couchdb };
}

/** What a file says of itself can reach the tables too, so it gets the same redaction as the pages. */
async function redacted(info: DocumentInfo, processors: Processors): Promise<DocumentInfo> {
  const texts = [info.title, info.author, info.keywords, ...info.outline.map((entry) => entry.title)];
  const [title = null, author = null, keywords = null, ...titles] = await processors.redact(texts);
  const outline = info.outline.map((entry, index) => ({ ...entry, title: titles[index] ?? '' }));
  return { title, author, keywords, outline };
}

function phaseTables(table: string, { rows, columns, tables }: PhaseResult): TableRows[] {
  return [tableRows(table, rows, columns), ...tables.map((own) => tableRows(own.name, own.rows, own.columns))];
}

function tableRows(table: string, rows: Row[], columns: Column[] = []): TableRows {
  return { table, columns: JSON.stringify(columns), rows: pack(rows) };
}
