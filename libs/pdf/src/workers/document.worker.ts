import { parentPort, workerData } from 'node:worker_threads';
import { codeOf, kindOf, messageOf, PagelakeError } from '@pagelake/errors';
import { failedPage, spoilsThread } from '../failures.ts';
import { openFileBytes, type FileBytes } from '../file-bytes.ts';
import { OpenFile } from '../open-file.ts';
import { loadPdfium } from '../pdfium/library.ts';
import { previewPage, readPage } from '../read-page.ts';
import type { ReaderSettings } from '../settings.ts';
import type { Reply, Request, Results, Task } from './messages.ts';

/** WebAssembly memory never shrinks, so a worker that one huge page has grown past this is replaced. */
const BLOATED_BYTES = 320 << 20;

// pdf-lib and pdf.js warn of faults that they get past, with no word of the file. What matters comes as an error.
console.warn = (): void => {};

const settings = workerData as ReaderSettings;
const held = new Map<string, { bytes: FileBytes; file?: OpenFile }>();
// Loaded ahead of the first file. Where it cannot load, as under a cap on address space, files fall to pdf.js.
const pdfium = settings.pdf_engine === 'pdfium' ? await loadPdfium(settings.page_memory_mb).catch(() => null) : null;

function send(reply: Reply): void {
  parentPort!.postMessage(reply);
}

async function release(key: string): Promise<void> {
  const entry = held.get(key);
  held.delete(key);
  await entry?.file?.close();
  entry?.bytes.close();
}

function fileFor({ key, open }: Request): OpenFile {
  if (open) {
    const bytes = openFileBytes(open.source);
    held.set(key, { bytes });
    held.set(key, { bytes, file: new OpenFile(bytes, { ...settings, pdf_engine: open.engine }, open.name) });
  }
  return held.get(key)!.file!;
}

async function perform(task: Task, file: OpenFile): Promise<Results[keyof Results]> {
  const document = await file.document();
  const { pages, encrypted, producer, format } = document;
  if (task.kind === 'profile') {
    const attached = (await document.attached?.()) ?? [];
    return { pages, encrypted, producer, format, ...(attached.length > 0 && { hasAttachments: true }) };
  }
  if (task.kind === 'attachments') {
    return (await import('../attachments.ts')).readAttachments(file, task.formats, settings);
  }
  if (task.kind === 'preview') return previewPage(file, task.page, task.maxEdgePixels, settings);
  if (task.kind === 'figures') return (await import('../figures.ts')).figuresOfPage(file, task.page, settings);
  if (task.kind === 'crop') return (await import('../figures.ts')).cropPage(file, task.page, task.boxes, settings);
  if (task.kind === 'trim') {
    const { trim } = await import('../trim/trim.ts');
    return trim(file, Math.min(task.pages, pages), settings, () => send({ type: 'alive' }));
  }

  send({ type: 'opened', info: task.info ? await document.info() : null });
  for (const number of task.pages) {
    const started = performance.now();
    const outcome = await readPage(file, number, task.options, settings).catch((error: unknown) => {
      if (spoilsThread(error) || !(error instanceof PagelakeError)) throw error;
      return failedPage(number, error, performance.now() - started);
    });
    send({ type: 'page', outcome });
  }
  return null;
}

async function answer(request: Request): Promise<Reply> {
  try {
    for (const key of request.close) await release(key);
    const result = await perform(request.task, fileFor(request));
    return { type: 'done', result, bloated: (pdfium?.memoryBytes ?? 0) > BLOATED_BYTES };
  } catch (error) {
    const spoiled = spoilsThread(error);
    if (!spoiled) await release(request.key);
    return {
      type: 'failed',
      kind: kindOf(error),
      code: codeOf(error) ?? 'crashed',
      message: messageOf(error),
      spoiled,
    };
  }
}

parentPort!.on('message', async (request: Request) => send(await answer(request)));
send({ type: 'alive' });
