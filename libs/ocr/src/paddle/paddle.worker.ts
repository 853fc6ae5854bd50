import sharp from 'sharp';
import { messageOf } from '@pagelake/errors';
import type { Scan, ScanImage } from '../scan/scan.ts';
import { loadNetworks, type NetworkSetup } from './networks.ts';
import { scanPage } from './scan-page.ts';

// This runs as a process, not a thread: a thread that is inside ONNX Runtime cannot be stopped safely.

/** The first reply says whether the model loaded, and has no scan. */
export type Reply = { scan?: Scan } | { error: string };

const setup = JSON.parse(process.argv[2]!) as NetworkSetup;
const fail = (error: unknown): void => reply({ error: messageOf(error) });

function reply(message: Reply): void {
  if (process.connected) process.send!(message);
}

// Ctrl-C and a container's stop can reach all processes. The parent lets the page in hand finish, and then ends this one.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
sharp.cache(false);
sharp.concurrency(setup.threads);

loadNetworks(setup).then((networks) => {
  process.on('message', async (image: ScanImage) => {
    await scanPage(image, networks).then((scan) => reply({ scan }), fail);
    // Where the pool allows it, so that the next page can reuse the memory of this one's images.
    globalThis.gc?.();
  });
  reply({});
}, fail);
