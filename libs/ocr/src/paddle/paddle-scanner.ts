import { availableParallelism, totalmem } from 'node:os';
import type { Settings } from '@pagelake/config';
import { importPeer } from '@pagelake/errors/peer';
import { checksumOf, ONNX_RUNTIME, prepareOnnxRuntime, pullModel } from '@pagelake/models';
import type { Scanner } from '../scan/scanner.ts';
import { EFFORTS, paddleFiles } from './models.ts';
import { PaddlePool } from './pool.ts';

/** Raise it when a change to the steps around the networks should have pages read again. */
const SCAN_VERSION = 1;
/** What a process needs at its peak, with its share of the rest of pagelake. */
const PROCESS_BYTES = 750 * 2 ** 20;

/** Fetches the model if need be. A missing model or runtime throws a `usage` error. */
export async function openPaddle(settings: Settings, wanted: number | undefined): Promise<Scanner> {
  const { name, install } = ONNX_RUNTIME;
  await importPeer(name, 'The engine paddle', async () => import.meta.resolve(name), install);
  prepareOnnxRuntime();
  const paths = await pullModel(paddleFiles(settings.paddle_model), settings);
  const hashes = await Promise.all(paths.map((path) => checksumOf(path)));
  const [detector, recogniser, description] = paths as [string, string, string];
  // A process for each core is fastest. Where memory does not allow that, each process takes several cores.
  const cores = availableParallelism();
  const memory = Math.min(process.constrainedMemory() || Infinity, totalmem());
  const lanes = wanted ?? Math.max(1, Math.min(cores, Math.floor(memory / PROCESS_BYTES)));
  const threads = Math.max(1, Math.floor(cores / lanes));
  const pool = new PaddlePool({ detector, recogniser, description, threads, effort: EFFORTS[settings.paddle_model] });
  return {
    method: 'paddle',
    lanes,
    timeout: 'paddle_timeout_seconds',
    parameters: async (dpi) => ({ engine: 'paddle', models: hashes, dpi, version: SCAN_VERSION }),
    scan: (image, signal) => pool.scan(image, signal),
    describe: () => pool.check().then(() => `PP-OCRv6 ${settings.paddle_model}`),
    close: () => pool.close(),
  };
}
