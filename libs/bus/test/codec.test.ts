import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Blobs, FolderStore } from '@pagelake/storage';
import { scratch } from '../../../test/support/scratch.ts';
import { compile, schemaText } from '../src/avro-types.ts';
import { Codec } from '../src/codec.ts';
import { extracted } from './events.ts';

const topic = 'pages.extracted';
const message = extracted('file', 'text');

/** Schema 1 is today's. */
function codecWith(...others: string[]) {
  const schemas = [schemaText(topic), ...others];
  const directory = { idOf: async () => 1, schemaOf: async (id: number) => schemas[id - 1] ?? null };
  return new Codec(directory, new Blobs(new FolderStore(scratch())));
}

describe('the codec', () => {
  it('reads events of an older and of a newer release', async () => {
    const today = JSON.parse(schemaText(topic));
    const older = { ...today, fields: today.fields.filter(({ name }: { name: string }) => name !== 'model') };
    const newer = { ...today, fields: [{ name: 'added', type: 'int', default: 0 }, ...today.fields] };
    const schemas = [older, newer].map((schema) => JSON.stringify(schema));
    const codec = codecWith(...schemas);
    for (const [index, schema] of schemas.entries()) {
      const body = compile(schema).toBuffer({ ...message.event, added: 7 });
      expect(await codec.decode(topic, Buffer.concat([Buffer.of(0, 0, 0, 0, index + 2), body]))).toEqual(message);
    }
  });

  it('sends a page by reference when only its outline is large', async () => {
    const codec = codecWith();
    const outline = Array.from({ length: 30_000 }, (_, page) => ({ title: 'A heading '.repeat(4), level: 1, page }));
    const event = { ...message.event, info: { title: null, author: null, keywords: null, outline } };
    const bytes = await codec.encode({ topic, event });
    expect(bytes.length).toBeLessThan(1000);
    expect(await codec.decode(topic, bytes)).toEqual({ topic, event });
  });

  it('refuses an array that claims more items than there are bytes, without building it', async () => {
    const codec = codecWith();
    const bytes = await codec.encode(message);
    // The empty array of blocks stands just before the body's text.
    const blocksAt = bytes.lastIndexOf(Buffer.of(0, 2, 8, ...Buffer.from('text')));
    expect(blocksAt).toBeGreaterThan(0);
    const billionBlocks = Buffer.concat([bytes.subarray(0, blocksAt), compile('"long"').toBuffer(1e9)]);
    await expect(codec.decode(topic, billionBlocks)).rejects.toThrow('cut short');
  });

  it('answers damaged bytes with an event or an input error, and nothing else', async () => {
    const codec = codecWith();
    const bytes = await codec.encode(message);
    const damage = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const damaged = Buffer.from(bytes);
      for (const [at, byte] of changes) damaged[at] = byte;
      const outcome = await codec.decode(topic, damaged).catch((error) => error);
      expect(outcome.topic ?? outcome.kind).toMatch(/^(pages.extracted|input)$/);
    });
    await fc.assert(property, { seed: 20261221, numRuns: 1000 });
  });
});
