import { availableParallelism } from 'node:os';
import type { Settings } from '@pagelake/config';
import type { Scanner } from '../scan/scanner.ts';
import { chooseRuntime } from './choose-runtime.ts';
import type { TesseractRuntime } from './runtime.ts';

/** Raise it when a change to the preparation of images should have pages read again. */
const SCAN_VERSION = 2;

export async function openTesseract(settings: Settings, wanted: number | undefined): Promise<Scanner> {
  let chosen: Promise<TesseractRuntime> | undefined;
  const runtime = (): Promise<TesseractRuntime> => (chosen ??= chooseRuntime(settings));
  // English comes with pagelake, so the defaults need no check, and a run without scans starts no process.
  if (settings.lang !== 'eng' || settings.tesseract_runtime === 'native') await runtime();
  return {
    method: 'tesseract',
    lanes: wanted ?? availableParallelism(),
    timeout: 'tesseract_timeout_seconds',
    parameters: async (dpi) => ({ engine: (await runtime()).name, lang: settings.lang, dpi, version: SCAN_VERSION }),
    scan: async (image, signal) => (await import('./scan-page.ts')).scanPage(image, await runtime(), signal),
    describe: async () => `${(await runtime()).name} (${settings.lang})`,
    close: async () => (await chosen)?.close(),
  };
}
