import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { PageCache } from '../cache.ts';
import type { OcrEngine, PageRequest, Reading } from '../engine.ts';
import { layoutOcrPage } from '../layout-ocr-page.ts';
import { chooseRuntime } from './choose-runtime.ts';
import { geometryOf } from '../scan/geometry.ts';
import { meanConfidence } from '../scan/scan.ts';
import type { TesseractRuntime } from './runtime.ts';
import type { Scan } from '../scan/scan.ts';

/** Raise it when a change to the preparation of images should have pages read again. */
const SCAN_VERSION = 1;

export async function createTesseractEngine(settings: Settings, cache: PageCache): Promise<OcrEngine> {
  let chosen: Promise<TesseractRuntime> | undefined;
  const runtime = (): Promise<TesseractRuntime> => (chosen ??= chooseRuntime(settings));
  // English comes with pagelake, so the defaults need no check, and a run without scans starts no process.
  if (settings.lang !== 'eng' || settings.tesseract_runtime === 'native') await runtime();
  // In a cascade, `ocr_concurrency` is sized for calls to Claude rather than for this machine.
  const onCore = pLimit((settings.engine === 'tesseract' && settings.ocr_concurrency) || availableParallelism());

  async function scan(page: PageRequest): Promise<Scan> {
    page.draining.throwIfAborted();
    const [bytes, { scanPage }] = await Promise.all([page.loadImage(), import('./scan-page.ts')]);
    const timeout = AbortSignal.timeout(Math.ceil(settings.tesseract_timeout_seconds * 1000));
    try {
      return await scanPage({ bytes, dpi: page.dpi }, await runtime(), AbortSignal.any([page.signal, timeout]));
    } catch (cause) {
      if (cause instanceof PagelakeError) throw cause;
      page.signal.throwIfAborted();
      // Ctrl-C reaches the child process too, which is no fault of the page.
      page.draining.throwIfAborted();
      const message = timeout.aborted
        ? `Tesseract took more than ${settings.tesseract_timeout_seconds} s over the page. Raise tesseract_timeout_seconds.`
        : `Tesseract could not read the page: ${messageOf(cause)}`;
      throw new PagelakeError('input', timeout.aborted ? 'ocr_timeout' : 'ocr_failed', message, { cause });
    }
  }

  async function read(page: PageRequest): Promise<Reading> {
    const parameters = { engine: (await runtime()).name, lang: settings.lang, dpi: page.dpi, version: SCAN_VERSION };
    try {
      const { value, paidBy } = await cache.through(page, parameters, async () => ({
        value: await onCore(scan, page),
        lasting: true,
      }));
      const confidence = meanConfidence(value.lines);
      return {
        status: 'success',
        method: 'tesseract',
        confidence: confidence && Math.round(confidence * 1000) / 1000,
        reused: paidBy !== 'this_pass',
        body: { blocks: layoutOcrPage(geometryOf(value), value), text: null },
      };
    } catch (error) {
      if (!(error instanceof PagelakeError) || error.kind !== 'input') throw error;
      return { status: 'failed', method: 'tesseract', error: error.message, error_code: error.code };
    }
  }

  return {
    read,
    describe: async () => `${(await runtime()).name} (${settings.lang})`,
    close: async () => (await chosen)?.close(),
  };
}
