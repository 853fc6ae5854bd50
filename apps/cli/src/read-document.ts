import { randomUUID } from 'node:crypto';
import { mkdtempDisposable, readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { loadSettings, type SettingKey, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import type { Block, DocumentInfo, Page, ParsedDocument } from '@pagelake/document';
import { OCR_IS_OFF } from '@pagelake/events';
import { parsePages } from '@pagelake/layout';
import { concurrencyOf, openOcrEngine, type OcrEngine } from '@pagelake/ocr';
import { createDocumentReader, type PageOutcome } from '@pagelake/pdf';
import { sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';

/** Reads one file with the stages' own libraries, but with no bus and no tables. */
export async function readDocument(
  file: string | Uint8Array,
  values: Partial<Record<SettingKey, unknown>>,
): Promise<ParsedDocument> {
  const bytes = typeof file === 'string' ? await readFile(file) : file;
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const flags = Object.fromEntries(given.map(([key, value]) => [key, { value, flag: 'Options' }]));
  const settings = await loadSettings({ flags, env: {} });
  const name = typeof file === 'string' ? basename(file) : undefined;
  const { pages, info } = await readPages({ bytes, name }, settings, (problem) => {
    if (problem.code !== OCR_IS_OFF) throw problem;
  });
  return parsePages(pages, { minParagraphLength: settings.min_paragraph_length, info });
}

/** A file's pages as blocks. A page that cannot be read in full goes to `onProblem`, and keeps what could be read. */
export async function readPages(
  { bytes, name }: { bytes: Uint8Array; name?: string },
  given: Settings,
  onProblem: (problem: PagelakeError) => void,
): Promise<{ pages: Page[]; info?: DocumentInfo; hasAttachments?: true }> {
  // The OCR engine keeps its cache and state here, and never in a lake that the settings may name.
  await using scratch = await mkdtempDisposable(join(tmpdir(), 'pagelake-'));
  const settings = { ...given, out: scratch.path, claude_batch: false };

  await using opened = new AsyncDisposableStack();
  const reader = opened.adopt(createDocumentReader(settings), (reader) => reader.close());
  const engine = opened.adopt(await openOcrEngine(settings), (engine) => engine.close());
  const document = { id: sha256(bytes), name, load: async (): Promise<Uint8Array> => bytes };
  const { pages: total, hasAttachments } = await reader.profile(document);
  const length = Math.min(total, settings.max_pages_per_pdf ?? Infinity);
  const numbers = Array.from({ length }, (_, index) => index + 1);
  const options = { ocr: settings.ocr === 'never' ? 'auto' : settings.ocr, images: settings.ocr !== 'never' } as const;

  const pages: Page[] = [];
  let info;
  // A few pages at a time, so that a long scan's images are never all in memory.
  for (const step = concurrencyOf(settings); numbers.length > 0;) {
    const read = await reader.readPages(document, numbers.splice(0, step), options);
    info ??= read.info ?? undefined;
    const blocks = await Promise.all(read.pages.map((page) => blocksOf(page, document.id, engine, onProblem)));
    pages.push(...read.pages.map(({ number, label }, index) => ({ number, label, blocks: blocks[index] ?? [] })));
  }
  return { pages, info, hasAttachments };
}

async function blocksOf(
  page: PageOutcome,
  fileId: string,
  engine: OcrEngine,
  onProblem: (problem: PagelakeError) => void,
): Promise<Block[]> {
  const report = (cause?: string | null, code = 'page_failed'): void =>
    onProblem(new PagelakeError('input', code, `Page ${page.number}: ${cause}`));
  if (page.route === 'failed') report(page.error);
  if (page.route === 'failed' || page.route === 'blank') return [];
  const hard = page.route === 'text_layer' ? page.hard : undefined;
  const image = page.route === 'ocr' ? page.image : hard?.image;
  if (!image) {
    if (page.route === 'ocr') report(`It needs OCR, which is turned off: ${page.reason}.`, OCR_IS_OFF);
    return page.blocks;
  }

  const { bytes, dpi } = image;
  const { signal } = new AbortController();
  const reading = await engine.read({
    imageKey: sha256(bytes),
    loadImage: async () => Buffer.from(bytes),
    dpi,
    job: {
      file_id: fileId,
      generation: Date.now(),
      run_id: randomUUID(),
      options: { bypass_cache: false, keep_good_pages: false },
    },
    pageNumber: page.number,
    ...(hard && { textLayer: { blocks: page.blocks, hasPictures: hard.hasPictures } }),
    log: createLogger('silent'),
    signal,
    draining: signal,
  });
  if (reading.status !== 'success') report(reading.error);
  return reading.body?.blocks ?? [];
}
