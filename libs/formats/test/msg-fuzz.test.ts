// Seeded damage to an Outlook message. FUZZ_RUNS raises the number of runs.
import { PagelakeError } from '@pagelake/errors';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { compound, properties, read } from './files.ts';

const numRuns = Number(process.env.FUZZ_RUNS ?? 200);
const RTF = Buffer.from('{\\rtf1\\ansi\\fromhtml1 {\\*\\htmltag <h2>}Agreed{\\*\\htmltag </h2>}}');
const RTF_HEADER = Buffer.from(Uint32Array.of(RTF.length + 12, RTF.length, 0x414c454d, 0).buffer);
const SOUND = compound({
  ...properties({ '0037': 'Offer', '0C1A': 'Zoë', 10090102: Buffer.concat([RTF_HEADER, RTF]) }),
  '__properties_version1.0': Buffer.from(Uint32Array.of(0, 0, 0, 0, 0, 0, 0, 0, 0x3ffd0003, 0, 1251, 0).buffer),
  '__recip_version1.0_#00000000': properties({ 3001: 'Bob', '39FE': 'b@example.org' }),
  '__attach_version1.0_#00000000': properties({ 3707: 'a.pdf', 37010102: Buffer.alloc(4200) }),
  '__attach_version1.0_#00000001': {
    ...properties({ 3001: 'Sent' }),
    '__substg1.0_3701000D': properties({ '0037': 'Re' }),
  },
});

function changed(edits) {
  const bytes = Buffer.from(SOUND);
  for (const [at, value] of edits) bytes.writeInt32LE(value, at);
  return bytes;
}

it('refuses a message whose sectors or directory form a loop, or whose stream claims gigabytes', async () => {
  const directory = SOUND.readInt32LE(48);
  const table = (SOUND.readInt32LE(76) + 1) * 512;
  const subject = SOUND.indexOf('__substg1.0_0037', 0, 'utf16le');
  await expect(read(changed([[table + directory * 4, directory]]))).rejects.toThrow('a sector is used twice');
  await expect(read(changed([[subject + 68, 1]]))).rejects.toThrow('its directory is not a tree');
  await expect(read(changed([[subject + 120, 2 ** 31 - 1]]))).rejects.toThrow('damaged');
});

it('refuses a message whose subject is not text', async () => {
  await expect(read(compound(properties({ '00370102': Buffer.from('a') })))).rejects.toThrow('wrong type');
});

it('reads a changed message or refuses it with a reason', { timeout: 60_000 + numRuns * 100 }, async () => {
  const places = Array.from({ length: SOUND.length / 4 - 2 }, (_, at) => 8 + at * 4);
  const place = fc.constantFrom(...places.filter((at) => at < 80 || SOUND.readInt32LE(at) !== 0));
  const value = fc.oneof(fc.integer({ min: -3, max: 30 }), fc.integer());
  let readable = 0;
  const holds = async (edits) => {
    const result = await read(changed(edits)).catch((error) => error);
    if (result instanceof Error) return void expect([Error, PagelakeError], result.stack).toContain(result.constructor);
    expect(JSON.stringify(result.pages).length).toBeLessThan(SOUND.length);
    for (const { bytes } of result.attachments) expect(bytes.length).toBeLessThan(SOUND.length * 2);
    readable++;
  };
  await fc.assert(fc.asyncProperty(fc.array(fc.tuple(place, value), { minLength: 1, maxLength: 6 }), holds), {
    numRuns,
    seed: 21,
  });
  expect(readable).toBeGreaterThan(numRuns / 4);
});
