import { randomUUID } from 'node:crypto';
import { locationsOf, withoutCredentials, type Settings } from '@pagelake/config';
import { usesDatabricks } from '@pagelake/databricks/enabled';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { checkOcrEngine, readTestPage, TEST_PAGE_TEXT } from '@pagelake/ocr';
import { loadProcessors } from '@pagelake/processors';
import { inputsOf, openSources } from '@pagelake/file-discovery';
import { openStore } from '@pagelake/storage';
import { requireLeaders } from '../dependencies.ts';
import { EXIT } from '../exit-status.ts';
import { openLake } from '../open-lake.ts';
import { oneLine, say } from '../output/terminal.ts';
import { counted, number } from '../output/words.ts';
import { connect, onKafka, openWorkspace } from '../workspace.ts';

/** Returns what it found, or throws what to fix. Undefined means that the settings do not use this part. */
type Check = (settings: Settings) => Promise<string | undefined>;

const CHECKS: Record<string, Check> = {
  async storage(settings) {
    const { out, blobs } = locationsOf(settings);
    const places = blobs.startsWith(`${out}/`) ? [out] : [out, blobs];
    for (const place of places) await tryWriting(place, settings);
    return `${places.join(' and ')} can be written, with conditional writes`;
  },

  async input(settings) {
    const [input] = inputsOf([], settings);
    if (input === undefined) return undefined;
    const source = await openSources([input], settings, { warn: () => undefined, watching: true });
    await source.scan()[Symbol.asyncIterator]().next();
    return `${withoutCredentials(input)} can be listed`;
  },

  async bus(settings) {
    await using workspace = await openWorkspace(settings);
    await using bus = await connect(workspace);
    await requireLeaders(bus);
    const waiting = Object.values(await bus.lag()).reduce((sum, events) => sum + events);
    const registry = withoutCredentials(settings.schema_registry ?? '');
    const what = onKafka(settings) ? `broker ${settings.brokers.join(', ')} and registry ${registry}` : 'the local log';
    return `${what}, with ${counted(waiting, 'event')} waiting`;
  },

  async lake(settings) {
    await using workspace = await openWorkspace(settings);
    // A bus that does not open has been reported above.
    await using bus = await connect(workspace, { glance: true }).catch(() => undefined);
    const id = await bus?.checkLake();
    return id ? `the topics belong to this lake, ${id}` : undefined;
  },

  async tables(settings) {
    await using lake = await openLake(settings);
    const { length } = await lake.tables();
    if (length > 0) await Array.fromAsync((await lake.query('SELECT count(*) FROM pdf_source')).rows);
    const where = usesDatabricks(settings) ? 'the Databricks warehouse' : locationsOf(settings).tables;
    return `${counted(length, 'table')} in ${where}`;
  },

  ocr: checkOcrEngine,

  async embeddings(settings) {
    const model = settings.chunks?.embedding_model;
    if (!model) return undefined;
    await (await (await import('@pagelake/section-parser/chunks')).openChunker(settings))?.close();
    return `${model} runs`;
  },

  async processors(settings) {
    const count = settings.process_df.phase_1.length + settings.process_df.phase_2.length;
    await (await loadProcessors(settings)).close();
    return count > 0 ? `${counted(count, 'processor')} loaded` : undefined;
  },
};

/** It costs money, so it runs only on request. */
async function live(settings: Settings): Promise<string> {
  if (settings.engine !== 'claude') {
    throw new PagelakeError('usage', 'bad_settings', '--live sends a page to Claude, so it needs --engine claude.');
  }
  const { text, stopReason, inputTokens, outputTokens, costUsd } = await readTestPage(settings);
  const cost = costUsd === null ? 'an unknown cost (see claude_prices)' : `$${costUsd.toFixed(4)}`;
  const paid = `${number(inputTokens)} input and ${number(outputTokens)} output tokens, ${cost}`;
  if (text.trim()) return `Claude read "${TEST_PAGE_TEXT}" as "${oneLine(text.trim())}": ${paid}`;
  throw new PagelakeError('halt', 'claude_no_text', `Claude answered with no text (${stopReason}): ${paid}`);
}

export async function doctor(settings: Settings, options: { live?: boolean } = {}): Promise<number> {
  let status: number = EXIT.done;
  for (const [name, check] of Object.entries<Check>(options.live ? { ...CHECKS, live } : CHECKS)) {
    try {
      const found = await check(settings);
      if (found !== undefined) say(`ok    ${name.padEnd(10)}  ${found}`);
    } catch (error) {
      say(`FAIL  ${name.padEnd(10)}  ${messageOf(error)}`);
      status = EXIT.stopped;
    }
  }
  return status;
}

async function tryWriting(place: string, settings: Settings): Promise<void> {
  const store = await openStore(place, settings);
  const key = `.doctor-${randomUUID()}`;
  const bytes = Buffer.from('pagelake');
  await store.putIfAbsent(key, bytes);
  const overwrites = await store.putIfAbsent(key, bytes);
  await store.delete(key);
  if (!overwrites) return;
  const message = `${place} ignores conditional writes, so two writers could lose a commit. Use a store that has them.`;
  throw new PagelakeError('halt', 'no_conditional_writes', message);
}
