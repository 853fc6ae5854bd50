import pLimit, { type LimitFunction } from 'p-limit';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { PageCache } from './cache.ts';
import type { OcrEngine, PageRequest, Reading } from './engine.ts';
import { layoutOcrPage } from './layout-ocr-page.ts';
import { geometryOf } from './scan/geometry.ts';
import { meanConfidence, type Scan } from './scan/scan.ts';
import { LOCAL_ENGINES, type Scanner } from './scan/scanner.ts';
import { openTesseract } from './tesseract/tesseract-scanner.ts';

interface Shared {
  opened: Promise<{ scanner: Scanner; inLane: LimitFunction }>;
  users: number;
}

/** Stages in one process have one settings object. They share a scanner, so that its cores and memory are counted once. */
const shared = new WeakMap<Settings, Shared>();

/** The engine that reads on this machine: `engine`, or `local_engine` beside Claude. */
export async function openLocalEngine(settings: Settings, cache: PageCache): Promise<OcrEngine> {
  const share = shared.get(settings) ?? { opened: openScanner(settings), users: 0 };
  shared.set(settings, share);
  share.users++;
  const { scanner, inLane } = await share.opened.catch((error: unknown) => {
    shared.delete(settings);
    throw error;
  });
  const { method } = scanner;

  async function read(page: PageRequest): Promise<Reading> {
    try {
      const { value, paidBy } = await cache.through(page, await scanner.parameters(page.dpi), async () => ({
        value: await inLane(() => scan(page, scanner, settings[scanner.timeout])),
        lasting: true,
      }));
      const confidence = meanConfidence(value.lines);
      return {
        status: 'success',
        method,
        confidence: confidence && Math.round(confidence * 1000) / 1000,
        reused: paidBy !== 'this_pass',
        body: { blocks: layoutOcrPage(geometryOf(value), value), text: null },
      };
    } catch (error) {
      if (!(error instanceof PagelakeError) || error.kind !== 'input') throw error;
      return { status: 'failed', method, error: error.message, error_code: error.code };
    }
  }

  let closed = false;
  async function close(): Promise<void> {
    if (closed) return;
    closed = true;
    if (--share.users > 0) return;
    shared.delete(settings);
    await scanner.close();
  }

  return { read, describe: () => scanner.describe(), close };
}

async function openScanner(settings: Settings): Shared['opened'] {
  // Beside Claude, `ocr_concurrency` is sized for calls rather than for this machine.
  const [name, lanes] =
    settings.engine === 'claude' ? [settings.local_engine, undefined] : [settings.engine, settings.ocr_concurrency];
  const open = name === 'paddle' ? (await import('./paddle/paddle-scanner.ts')).openPaddle : openTesseract;
  const scanner = await open(settings, lanes);
  return { scanner, inLane: pLimit(scanner.lanes) };
}

async function scan(page: PageRequest, scanner: Scanner, seconds: number): Promise<Scan> {
  page.draining.throwIfAborted();
  const bytes = await page.loadImage();
  const timeout = AbortSignal.timeout(Math.ceil(seconds * 1000));
  try {
    return await scanner.scan({ bytes, dpi: page.dpi }, AbortSignal.any([page.signal, timeout]));
  } catch (cause) {
    if (cause instanceof PagelakeError) throw cause;
    page.signal.throwIfAborted();
    // Ctrl-C reaches the child process too, which is no fault of the page.
    page.draining.throwIfAborted();
    const name = LOCAL_ENGINES[scanner.method];
    const message = timeout.aborted
      ? `${name} took more than ${seconds} s to read the page. Raise ${scanner.timeout}.`
      : `${name} could not read the page: ${messageOf(cause)}`;
    throw new PagelakeError('input', timeout.aborted ? 'ocr_timeout' : 'ocr_failed', message, { cause });
  }
}
