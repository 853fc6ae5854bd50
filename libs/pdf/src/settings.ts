import { availableParallelism, totalmem } from 'node:os';
import type { Settings } from '@pagelake/config';

/** The settings that the reader uses, with the defaults that depend on the machine filled in. */
export type ReaderSettings = Pick<
  Settings,
  | 'password'
  | 'pdf_engine'
  | 'image_dpi'
  | 'max_render_megapixels'
  | 'max_image_megapixels'
  | 'max_file_pages'
  | 'max_inflated_mb'
  | 'text_encoding'
  | 'page_timeout_seconds'
> & { pdf_workers: number; page_memory_mb: number };

/** The main thread keeps up with about this many workers, and each costs memory. */
const MOST_WORKERS = 8;
const PAGE_MEMORY_MB = [256, 1024] as const;

export function readerSettings(settings: Settings): ReaderSettings {
  const workers = settings.pdf_workers ?? Math.min(availableParallelism(), MOST_WORKERS);
  // In a small container, every worker at its limit must still leave room for the rest of the process.
  const shareMb = Math.floor(Math.min(process.constrainedMemory() || Infinity, totalmem()) / 2 ** 20 / (workers + 2));
  const memoryMb = settings.page_memory_mb ?? Math.max(PAGE_MEMORY_MB[0], Math.min(PAGE_MEMORY_MB[1], shareMb));
  return { ...settings, pdf_workers: workers, page_memory_mb: memoryMb };
}

export type EngineName = ReaderSettings['pdf_engine'];

export function otherEngine(engine: EngineName): EngineName {
  return engine === 'pdfium' ? 'pdfjs' : 'pdfium';
}
