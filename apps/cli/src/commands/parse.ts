import { readFile } from 'node:fs/promises';
import { basename, extname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Settings } from '@pagelake/config';
import { decodeText } from '@pagelake/encoding';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { extractedPage, isTextFile, unpack, type Job, type PageExtracted } from '@pagelake/events';
import type { Row } from '@pagelake/lake';
import { loadProcessors } from '@pagelake/processors';
import { tablesOf } from '@pagelake/section-parser/rows';
import { sha256 } from '@pagelake/storage';
import { EXIT } from '../exit-status.ts';
import { markdownOf } from '../output/markdown.ts';
import { note, printable, terminalWidth, toJson } from '../output/terminal.ts';
import { endingFor } from '../parse/kind.ts';
import { readPages } from '../read-document.ts';

/** Prints one file's sections as a lake would store them, with the processors' work done. */
export async function parse(
  file: string | undefined,
  settings: Settings,
  options: { format: string },
): Promise<number> {
  const path = file === '-' ? undefined : file;
  const bytes = await bytesOf(path);
  const given = basename(path ?? 'stdin');
  const job = jobOf(path ? resolve(path) : given, extname(given) ? given : given + endingFor(bytes), bytes);
  const problems: string[] = [];
  const processors = await loadProcessors(settings);
  await using opened = new AsyncDisposableStack();
  opened.defer(() => processors.close());

  const tables = await tablesOf(await pagesOf(job, bytes, settings, problems), 'completed', settings, processors);
  const rowsOf = (name: string): Row[] => unpack<Row>(tables.find(({ table }) => table === name)?.rows ?? []);
  const sections = rowsOf('pdf_sections');
  if (options.format === 'json') {
    const { title, authors, abstract, keywords } = rowsOf('pdf_documents')[0]!;
    const own = sections.map(({ file_id: _id, doc_id: _doc, attachment_name: _name, ...section }) => section);
    const metadata = { title, authors, abstract, keywords };
    process.stdout.write(`${toJson({ version: 1, metadata, sections: own, problems }, 2)}\n`);
  } else if (sections.length > 0) {
    const markdown = `${sections.map(markdownOf).join('\n\n').trimEnd()}\n`;
    process.stdout.write(terminalWidth() ? printable(markdown) : markdown);
  }
  problems.forEach(note);
  return problems.length > 0 ? EXIT.flawed : EXIT.done;
}

async function bytesOf(path: string | undefined): Promise<Buffer> {
  if (path === undefined && process.stdin.isTTY) {
    throw new PagelakeError('usage', 'bad_settings', 'Name a file, or pipe one in: pagelake parse report.pdf');
  }
  const bytes = await (path === undefined ? buffer(process.stdin) : readFile(path)).catch((cause: unknown) => {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    const reason = reasons[codeOf(cause) ?? ''] ?? messageOf(cause);
    throw new PagelakeError('usage', 'bad_settings', `Cannot read ${path ?? 'standard input'}: ${reason}.`, { cause });
  });
  if (bytes.length === 0) throw new PagelakeError('input', 'empty_file', `${path ?? 'Standard input'} is empty.`);
  return bytes;
}

/** The events that section-parser would get. A page that is not read in full adds a line to `problems`. */
async function pagesOf(job: Job, bytes: Buffer, settings: Settings, problems: string[]): Promise<PageExtracted[]> {
  const total_pages = settings.max_pages_per_pdf ?? Number.MAX_SAFE_INTEGER;
  const place = { job, page_number: 1, page_count: 1, total_pages, label: null, reason: '', info: null };
  const read = { status: 'success', method: 'text_layer' } as const;
  if (isTextFile(job.name)) {
    const text = decodeText(bytes, { encoding: settings.text_encoding });
    return [extractedPage(place, { ...read, body: { blocks: [], text } })];
  }
  const {
    pages,
    info = null,
    hasAttachments,
  } = await readPages({ bytes, name: job.name }, settings, ({ message }) => problems.push(message));
  if (hasAttachments) note('The file has attachments, which are not printed. `pagelake run` reads them as documents.');
  const whole = { ...place, page_count: pages.length, total_pages: pages.length, info };
  return pages.map(({ number, label, blocks }) =>
    extractedPage({ ...whole, page_number: number, label }, { ...read, body: { blocks, text: null } }),
  );
}

function jobOf(path: string, name: string, bytes: Buffer): Job {
  const now = Date.now();
  const file = { path, name, relative_path: name, size: bytes.length, modified_at: now, sha256: sha256(bytes) };
  const origin = { etag: null, couchdb: null, parent_file_id: null, nesting: [], attachment_ids: [] };
  const unset = { ocr: null, max_pages: null, trim_to_pages: null, formats: [] };
  const options = { ...unset, profile_only: false, bypass_cache: false, keep_good_pages: false, keep_rows: false };
  return { ...file, ...origin, file_id: sha256(path), generation: now, run_id: 'parse', attempt: 1, options };
}
