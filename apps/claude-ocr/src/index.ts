import { extractedPage } from '@pagelake/events';
import { concurrencyOf, openOcrEngine, usesBatches } from '@pagelake/ocr';
import type { Stage, StageResources } from '@pagelake/stage';

/** Reads page images with Tesseract, PP-OCR or Claude. */
export async function createOcrStage({ settings, blobs }: StageResources): Promise<Stage<'claude-ocr'>> {
  const engine = await openOcrEngine(settings);
  return {
    name: 'claude-ocr',
    concurrency: concurrencyOf(settings),
    postponable: usesBatches(settings) ? settings.claude_batch_pages : 0,

    async handle({ event: page }, { log, signal, draining }) {
      const started = performance.now();
      const { note, ...reading } = await engine.read({
        imageKey: page.image_key,
        loadImage: () => blobs.get(page.image_key),
        dpi: page.dpi,
        job: page.job,
        pageNumber: page.page_number,
        log,
        signal,
        draining,
      });
      const reason = note ? `${page.reason}; ${note}` : page.reason;
      const duration_ms = page.duration_ms + Math.round(performance.now() - started);
      return [{ topic: 'pages.extracted', event: extractedPage(page, { ...reading, reason, duration_ms }) }];
    },

    giveUp: ({ event: page }, failure) => [
      {
        topic: 'pages.extracted',
        event: extractedPage(page, { status: 'failed', method: settings.engine, ...failure }),
      },
    ],

    close: () => engine.close(),
  };
}
