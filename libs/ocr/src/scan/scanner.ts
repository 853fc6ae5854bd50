import type { Scan, ScanImage } from './scan.ts';

/** The engines that run on this machine, with the names that people know them by. */
export const LOCAL_ENGINES = { tesseract: 'Tesseract', paddle: 'PP-OCR' };

/** What differs between the local engines. `local-engine.ts` adds the cache, the limits and the layout. */
export interface Scanner {
  method: keyof typeof LOCAL_ENGINES;
  /** How many pages it reads at once. */
  lanes: number;
  /** The setting that limits the time for a page. */
  timeout: 'tesseract_timeout_seconds' | 'paddle_timeout_seconds';
  /** All that decides the result besides the image. It is part of the cache key. */
  parameters(dpi: number | null): Promise<object>;
  /** A `PagelakeError` passes through. Any other error fails the page. */
  scan(image: ScanImage, signal: AbortSignal): Promise<Scan>;
  describe(): Promise<string>;
  close(): Promise<void>;
}
