import { kindOf, messageOf } from '@pagelake/errors';
import { blobKey, cropKey } from '@pagelake/storage';
import type { ConsoleHost } from '../host.ts';
import { Refusal, type Reply } from '../http/reply.ts';

/** Sharp at half the width of a high-density screen, and still legible when zoomed. */
const EDGE_PIXELS = 2000;

const BY_CONTENT = { 'cache-control': 'private, max-age=3600, immutable' };

/** Renders a page of a file in the blob store. The original is never touched, and may be long gone. */
export async function pageImage({ reader, blobs }: ConsoleHost, hash: string, page: number): Promise<Reply> {
  const key = blobKey('files', hash);
  try {
    const body = await reader.preview({ id: key, load: () => blobs.pathOrBytes(key) }, page, EDGE_PIXELS);
    return { type: 'image/jpeg', body, headers: BY_CONTENT };
  } catch (error) {
    throw kindOf(error) === 'input' ? new Refusal(404, messageOf(error)) : error;
  }
}

export async function figureImage({ blobs }: ConsoleHost, fileId: string, hash: string): Promise<Reply> {
  const body = await blobs.store.get(cropKey(fileId, `${hash}.png`));
  if (!body) throw new Refusal(404, 'The blob store has no such figure.');
  return { type: 'image/png', body, headers: BY_CONTENT };
}
