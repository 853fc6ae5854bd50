import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { importPeer } from '@pagelake/errors/peer';
import { outOfMemory } from './failures.ts';

/** The decoder holds a picture's planes, its own RGBA copy and ours. */
const BYTES_PER_PIXEL = 10;

/** The main picture of a HEIC file as RGBA, turned upright by the decoder. sharp's own build cannot decode HEVC. */
export async function decodeHeic(
  buffer: Uint8Array,
  { width, height }: { width: number; height: number },
  memoryMb: number,
): Promise<{ data: Uint8ClampedArray; width: number; height: number }> {
  if (width * height * BYTES_PER_PIXEL > memoryMb * 2 ** 20) throw outOfMemory(memoryMb);
  const decoder = await importPeer('heic-decode', 'A HEIC photo', () => import('heic-decode')).catch(
    (cause: unknown) => {
      // Only this file fails. The others of the run need no decoder.
      throw codeOf(cause) === 'peer_missing'
        ? new PagelakeError('input', 'peer_missing', messageOf(cause), { cause })
        : cause;
    },
  );
  return decoder.default({ buffer });
}
