import { locationsOf, type Settings } from '@pagelake/config';
import { openStore } from '@pagelake/storage';
import { PageCache } from './cache.ts';
import { cascade } from './cascade.ts';
import { createClaudeEngine } from './claude/claude-engine.ts';
import { withLocalFallback } from './claude/local-fallback.ts';
import type { OcrEngine } from './engine.ts';
import { createTesseractEngine } from './tesseract/tesseract-engine.ts';

/** Cheap: nothing heavy is loaded before the first page. Settings that cannot work throw a `usage` error. */
export async function openOcrEngine(settings: Settings): Promise<OcrEngine> {
  const cache = new PageCache(() => openStore(locationsOf(settings).cache, settings), { bypass: !settings.cache });
  if (settings.engine === 'tesseract') return createTesseractEngine(settings, cache);
  const claude = await createClaudeEngine(settings, cache);
  if (settings.cascade_confidence === undefined)
    return withLocalFallback(claude, () => createTesseractEngine(settings, cache));
  return cascade(await createTesseractEngine(settings, cache), claude, settings.cascade_confidence);
}

/** Says what will read scanned pages, or throws what to fix. It calls no model. */
export async function checkOcrEngine(settings: Settings): Promise<string> {
  const engine = await openOcrEngine(settings);
  try {
    return await engine.describe();
  } finally {
    await engine.close();
  }
}
