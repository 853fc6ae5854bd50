// How claude-ocr scales on real Kafka, against a mock model that takes 2 s a page, with the pages already rendered.
// Usage: npm run build && node bench/ocr-scaling.ts
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import type { Message } from '@pagelake/events';
import { sha256, type Blobs } from '@pagelake/storage';
import { rendered } from '../libs/bus/test/events.ts';
import { startClaudeMock } from '../test/support/claude-mock.ts';
import { BUILT_CLI, Fleet, until } from '../test/harness/fleet.ts';
import { startKafka } from '../tools/peers/kafka.ts';

const PAGE_SECONDS = 2;
/** Every case gets as many pages as it could do in this many turns of the model. */
const TURNS = 15;

interface Case {
  workers: number;
  concurrency: number;
  partitions: number;
  pagesPerFile?: number;
}

const kafka = await startKafka();
const mock = await startClaudeMock({ delayMs: PAGE_SECONDS * 1000 });
const folder = await mkdtemp(join(tmpdir(), 'pagelake-bench-'));
let cases = 0;

/** Each image differs, as equal ones would be read once. */
async function page(blobs: Blobs, index: number, pagesPerFile: number): Promise<Message> {
  const shapes = `<rect width="100%" height="100%" fill="white"/><rect x="${50 + index}" y="90" width="700" height="40"/>`;
  const image = await sharp(Buffer.from(`<svg width="1109" height="1568">${shapes}</svg>`))
    .jpeg()
    .toBuffer();
  const { topic, event } = rendered(sha256(`${Math.floor(index / pagesPerFile)}`), (index % pagesPerFile) + 1);
  return { topic, event: { ...event, image_key: await blobs.put('images', image) } };
}

/** Pages a second, from publishing the first page to receiving the last result. */
async function rate({ workers, concurrency, partitions, pagesPerFile }: Case): Promise<number> {
  const values = {
    brokers: kafka.brokers,
    schema_registry: kafka.registry.url,
    topic_prefix: `case${++cases}.`,
    topic_partitions: partitions,
    out: join(folder, `${cases}`),
    engine: 'claude',
    ocr_concurrency: concurrency,
  };
  await using fleet = new Fleet(values, { env: mock.env, cli: BUILT_CLI });
  await using bus = await fleet.bus();
  const count = workers * concurrency * TURNS;
  const pages = await Array.fromAsync(Array(count).keys(), (index) => page(bus.blobs, index, pagesPerFile ?? count));
  await Promise.all(Array.from({ length: workers }, () => fleet.service('claude-ocr')));

  const results: { status: string; at: number }[] = [];
  await bus.tail('pages.extracted', ({ event }) => results.push({ status: event.status, at: performance.now() }));
  const [started, callsBefore] = [performance.now(), mock.calls];
  await bus.publish(pages);
  await until('all pages are read', () => results.length >= count);
  if (results.some(({ status }) => status !== 'success') || mock.calls - callsBefore !== count) {
    throw new Error(`${count} pages took ${mock.calls - callsBefore} calls, or some failed.`);
  }
  return count / ((results[count - 1].at - started) / 1000);
}

function report(label: string, pagesPerSecond: number, against = ''): void {
  console.log(`${label.padEnd(50)} ${pagesPerSecond.toFixed(2)} pages/s  ${against}`);
}

try {
  const alone = await rate({ workers: 1, concurrency: 16, partitions: 1 });
  const share = (100 * alone) / (16 / PAGE_SECONDS);
  report('1 worker, concurrency 16, 1 partition', alone, `${share.toFixed(1)}% of the ideal (target: 90%)`);
  const one = await rate({ workers: 1, concurrency: 4, partitions: 12 });
  report('1 worker, concurrency 4', one);
  for (const [input, pagesPerFile] of [['one file of 240 pages'], ['24 files of 10 pages', 10]] as const) {
    const four = await rate({ workers: 4, concurrency: 4, partitions: 12, pagesPerFile });
    report(`4 workers, concurrency 4, ${input}`, four, `${(four / one).toFixed(2)} times one (target: 3.5)`);
  }
} finally {
  await Promise.all([kafka.stop(), mock.close(), rm(folder, { recursive: true, force: true })]);
}
