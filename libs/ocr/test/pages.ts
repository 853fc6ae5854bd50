import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts, type SKRSContext2D } from '@napi-rs/canvas';
import { onTestFinished, vi } from 'vitest';
import { settingsFrom } from '@pagelake/config';

import { sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { startClaudeMock, type Script } from '../../../test/support/claude-mock.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { openOcrEngine, type PageRequest, type Reading } from '../src/index.ts';

// A font from npm, so that the pictures are the same on a machine that has none.
const font = createRequire(import.meta.url).resolve('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf');
GlobalFonts.registerFromPath(font, 'Scan');

export const PROSE = [
  'The harbour office keeps a ledger of every boat that lands fish',
  'before noon. Each skipper states the weight of the catch and the',
  'bank where it was taken, and the clerk checks both against the',
  'tide table that hangs behind the door. Boats that arrive after dark',
  'are entered the following morning, in red ink, with a short note',
  'about the weather and the state of the channel at the time.',
];

/** A PNG of these lines in 11 point type at 200 dpi, near the top left of the sheet. */
export function scanOf(
  lines: string[],
  { width = 1100, height = 600, draw = (_pen: SKRSContext2D) => {} } = {},
): Buffer {
  const canvas = createCanvas(width, height);
  const pen = canvas.getContext('2d');
  pen.fillStyle = 'white';
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = 'black';
  pen.font = '30px Scan';
  lines.forEach((line, index) => pen.fillText(line, 60, 80 + 40 * index));
  draw(pen);
  return canvas.toBuffer('image/png');
}

/** A small image that differs for each number. */
export const sheet = (number: number): Buffer => scanOf([`Sheet ${number}`], { width: 260, height: 120 });

export function pageOf(
  image: Buffer,
  job: Partial<PageRequest['job']> = {},
  more: Partial<PageRequest> = {},
): PageRequest {
  return {
    imageKey: sha256(image),
    loadImage: async () => image,
    dpi: 200,
    job: {
      file_id: 'file',
      generation: 1,
      run_id: 'run',
      options: { bypass_cache: false, keep_good_pages: false },
      ...job,
    },
    pageNumber: 1,
    log: createLogger('silent'),
    signal: new AbortController().signal,
    draining: new AbortController().signal,
    ...more,
  };
}

export const sheets = (count: number): PageRequest[] =>
  Array.from({ length: count }, (_, index) => pageOf(sheet(index), {}, { pageNumber: index + 1 }));

export const textOf = (reading: Reading): string => reading.body?.blocks.map((block) => block.text).join('\n') ?? '';

export function setEnv(variables: Record<string, string>): void {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

export async function engineWith(values: Record<string, unknown> = {}) {
  const engine = await openOcrEngine(settingsFrom({ out: scratch(), ...values }));
  onTestFinished(() => engine.close());
  return engine;
}

/** The Claude engine against a mock, with short waits. `reopen` gives another worker on the same cache. */
export async function claudeWith(
  script?: Script,
  values: Record<string, unknown> = {},
  way: 'env' | 'databricksEnv' | 'gatewayEnv' | 'oauthEnv' = 'env',
) {
  const mock = await startClaudeMock({ script });
  onTestFinished(() => mock.close());
  setEnv(mock[way]);
  const out = scratch();
  const reopen = (changes: Record<string, unknown> = {}) =>
    engineWith({ out, engine: 'claude', retry_delay_seconds: 0.02, ...values, ...changes });
  return { mock, out, reopen, engine: await reopen() };
}
