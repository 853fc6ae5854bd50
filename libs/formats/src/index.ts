import type { ReadingOptions, StructuredDocument } from './model.ts';
import type { Container } from './recognise.ts';
import { tooInflated } from './refusals.ts';

export type { StructuredDocument } from './model.ts';

type Reader = (bytes: Buffer, options: ReadingOptions) => StructuredDocument | Promise<StructuredDocument>;

/** Each reader, with its packages, is loaded by the first file that needs it. */
const READERS: Record<Container, () => Promise<Reader>> = {
  zip: async () => (await import('./office/read.ts')).readOffice,
  compound: async () => (await import('./email/msg.ts')).readCompound,
  html: async () => (await import('./html/read.ts')).readHtml,
  mime: async () => (await import('./email/eml.ts')).readMime,
};

/** Reads an Office file, a web page or an e-mail. It fetches nothing. A file that is refused throws an `input` error. */
export async function readStructured(
  container: Container,
  bytes: Uint8Array,
  { encoding, maxInflatedMb }: { encoding?: string | undefined; maxInflatedMb: number },
): Promise<StructuredDocument> {
  let spent = 0;
  const spend = (more: number): void => {
    if ((spent += more) > maxInflatedMb * 2 ** 20) throw tooInflated(maxInflatedMb);
  };
  const read = await READERS[container]();
  return read(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), { encoding, spend });
}
