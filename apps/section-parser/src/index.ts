import { kindOf } from '@pagelake/errors';
import { failureOf, fileFailed, parsedAt, type DocumentParsed, type PageExtracted } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import { bestOf, PageSets, type GatheredPage } from '@pagelake/page-store';
import type { DocumentReader } from '@pagelake/pdf';
import { loadProcessors } from '@pagelake/processors';
import type { Stage, StageContext, StageResources } from '@pagelake/stage';
import pLimit from 'p-limit';
import { openChunker } from './chunks.ts';
import { openFields, type Removals } from './fields.ts';
import { openFigures } from './figures.ts';
import { Gatherer, MOST_HELD } from './gatherer.ts';
import { LongWaits, MOST_WAITING } from './long-waits.ts';
import { originOf } from './origin.ts';
import { tablesOf } from './rows.ts';
import { wouldLosePages } from './stored-pages.ts';
import { tallyOf, verdictOn } from './verdict.ts';

/**
 * Gathers each file's pages again and turns them into rows.
 *
 * The pages arrive laid out, with their tables, paragraphs and reading order: that work runs page by page, in parallel,
 * from libs/pdf/src/layout-text-layer.ts and libs/ocr/src/layout-ocr-page.ts. Only the steps that need the whole file
 * run here (`parsePages`, in content.ts). See "Where layout runs" in docs/architecture.md.
 */
export async function createParser(
  resources: StageResources & { lake?: Lake; tombstones?: Removals },
  reader?: DocumentReader,
): Promise<Stage<'section-parser'>> {
  const { settings, state, lake } = resources;
  const figures = await openFigures(resources, reader);
  await using opening = new AsyncDisposableStack();
  const processors = opening.adopt(await loadProcessors(settings), (processors) => processors.close());
  const chunker = opening.adopt(await openChunker(settings), (chunker) => chunker?.close());
  const fields = opening.adopt(await openFields(processors.extractions, resources), (fields) => fields?.close());
  const opened = opening.move();
  const pageSets = new PageSets(state);
  const filesAtOnce = pLimit(settings.batch_size);

  async function parse(
    gathered: GatheredPage[],
  ): Promise<Pick<DocumentParsed, 'status' | 'error' | 'error_code' | 'body'>> {
    const pages = gathered.map(bestOf);
    const verdict = verdictOn(gathered);
    try {
      if (lake && (await wouldLosePages(pages, lake))) return { ...verdictOn(gathered, true), body: null };
      const tables = await tablesOf(pages, verdict.status, settings, processors, { figures, chunker });
      return { ...verdict, body: { tables } };
    } catch (error) {
      if (kindOf(error) === 'outage' || kindOf(error) === 'halt') throw error;
      return { status: 'failed', ...failureOf(error), body: null };
    }
  }

  const waits = new LongWaits<PageExtracted>();
  async function settle(held: PageExtracted[], context: StageContext): Promise<void> {
    const job = held[0]?.job;
    const pages = job && (await pageSets.add(job, held));
    if (!pages) return;
    const result = await filesAtOnce(parse, pages);
    const event = {
      job,
      ...result,
      ...originOf(pages),
      updated_at: parsedAt(job),
      tally: tallyOf(pages),
      body_key: null,
    };
    // Published here, as every held page's offset rests on it.
    const publish = (event: DocumentParsed): Promise<void> => context.publish([{ topic: 'documents.parsed', event }]);
    // It has its rank already, so it cannot replace a later result that is done sooner.
    if (fields && event.body) waits.begin(held[0]!, fields.addTo(event, context).then(publish));
    else await publish(event);
  }
  const gatherer = new Gatherer<StageContext>((held, context, isLast) =>
    isLast && reader ? reader.withRoomFor(held[0]!.page_count, () => settle(held, context)) : settle(held, context),
  );

  return {
    name: 'section-parser',
    concurrency: MOST_HELD + 100,
    postponable: fields && MOST_WAITING,
    handle: ({ event }, context) => waits.handle(event, () => gatherer.add(event, context)).then(() => []),
    giveUp: ({ event }, failure) => [fileFailed(event.job, failure)],
    close: () => opened.disposeAsync(),
  };
}
