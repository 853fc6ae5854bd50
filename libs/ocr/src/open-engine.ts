import { locationsOf, type Settings } from '@pagelake/config';
import { openStore } from '@pagelake/storage';
import { PageCache } from './cache.ts';
import { cascade } from './cascade.ts';
import { createClaudeEngine } from './claude/claude-engine.ts';
import { withLocalFallback } from './claude/local-fallback.ts';
import type { OcrEngine } from './engine.ts';
import { withHardPages } from './hard-pages/index.ts';
import { openLocalEngine } from './local-engine.ts';

/** It fetches a missing model, but loads nothing heavy before the first page. Settings that cannot work throw a `usage` error. */
export async function openOcrEngine(settings: Settings): Promise<OcrEngine> {
  const cache = cacheOf(settings);
  if (settings.engine !== 'claude') return withHardPages(await openLocalEngine(settings, cache));
  const claude = await createClaudeEngine(settings, cache);
  const scans =
    settings.cascade_confidence === undefined
      ? withLocalFallback(claude, () => openLocalEngine(settings, cache))
      : cascade(await openLocalEngine(settings, cache), claude, settings.cascade_confidence);
  return withHardPages(scans, claude);
}

/** The local engine alone, whatever `engine` is. It never makes a paid call. */
export function openFreeEngine(settings: Settings): Promise<OcrEngine> {
  return openLocalEngine(settings, cacheOf(settings));
}

function cacheOf(settings: Settings): PageCache {
  return new PageCache(() => openStore(locationsOf(settings).cache, settings), { bypass: !settings.cache });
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
