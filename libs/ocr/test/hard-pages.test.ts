import { expect, it } from 'vitest';
import { type Block, tableBlock } from '@pagelake/document';
import { untilHandled } from '@pagelake/stage/postponed';
import { claudeWith, engineWith, pageOf, PROSE, sheet, textOf } from './pages.ts';

const block = (text: string, more: Partial<Block> = {}): Block => ({
  kind: 'paragraph',
  text,
  box: [0.1, 0.1, 0.9, 0.2],
  level: null,
  size: 10,
  traits: [],
  ...more,
});
const TEXT = PROSE.join(' ');
const NOTE = 'Gutted weights exclude packing materials.';
const LAYER = [
  block('Ledger 2031', { kind: 'header' }),
  block(TEXT),
  block('PLL = c12h − 10−3'),
  {
    ...tableBlock([
      ['Boat', { text: 'In 2030', columnSpan: 2 }],
      ['Tern', '1,204.5', '−17'],
    ]),
    size: 10,
  },
  block(NOTE),
];
const REPLY = `${TEXT}\n\n$$\nP_{LL} = c_1 2h - 10^{-3}\n$$\n\n| Boat | In 2030 | |\n|---|---|---|\n| Tern | 1,204.5 | -17 |\n\n${NOTE}`;

const hardPage = (blocks = LAYER, hasPictures = false) => pageOf(sheet(1), {}, { textLayer: { blocks, hasPictures } });
const read = async (text: string, page = hardPage()) => (await claudeWith(() => ({ text }))).engine.read(page);

it.each([{}, { cascade_confidence: 0.01 }, { claude_batch: true, claude_batch_poll_seconds: 0.05 }])(
  'takes a faithful reply, with %o',
  async (values) => {
    const { engine, mock } = await claudeWith(() => ({ text: REPLY }), values);
    const reading = await untilHandled(() => engine.read(hardPage()));
    expect([reading.method, reading.note, mock.paid]).toEqual(['claude', undefined, 1]);
    expect(textOf(reading)).toContain('P_{LL}');
    expect(reading.body.blocks.slice(0, 2).map(({ box }) => box)).toEqual([LAYER[1].box, null]);
  },
);

it.each([
  ['changes a digit', REPLY.replace('204', '264'), 'changed 1 figure'],
  ['drops a decimal point', REPLY.replace('204.5', '2045'), 'changed 1 figure'],
  ['parts a figure', REPLY.replace('2030', '20 30'), 'changed 1 figure'],
  ['drops a minus sign', REPLY.replace('-17', '17'), 'changed 1 figure'],
  ['adds a minus sign', REPLY.replace('1,204', '-1,204'), 'added or changed 1 figure'],
  ['adds a total', `${REPLY} Total 1,187.5`, 'added or changed 1 figure'],
  ['sums the text up', REPLY.replace(TEXT, 'Boats are entered in a ledger.'), 'words'],
  ['leaves out a short passage', REPLY.replace(NOTE, ''), 'left out a passage'],
  ['refuses', 'I cannot help with this image.', 'refused'],
  ['is empty', '', 'empty'],
])('keeps the text layer, and shows the cost, when the reply %s', async (_, text, why) => {
  expect(await read(text)).toMatchObject({
    status: 'success',
    method: 'text_layer',
    body: { blocks: LAYER },
    note: expect.stringContaining(why),
    cost_usd: 0.009,
  });
});

it.each([
  ['1 000 boats [1,2]', '1000 boats [1, 2]', 'claude'],
  ['Tern 4 5', 'Tern 45', 'text_layer'],
  ['412¹ boats', '4121 boats', 'text_layer'],
])('given %s and the reply %s, takes %s', async (layer, reply, method) => {
  expect((await read(reply, hardPage([block(layer)]))).method).toBe(method);
});

it('lets a reply add what a picture shows', async () => {
  expect((await read(`${REPLY}\n\n250 500 750`, hardPage(LAYER, true))).method).toBe('claude');
});

it('keeps the text layer when the call fails, and without Claude', async () => {
  const { engine } = await claudeWith(() => ({ status: 400, message: 'Could not process image' }));
  const kept = (why: string) => ({ status: 'success', body: { blocks: LAYER }, note: expect.stringContaining(why) });
  expect(await engine.read(hardPage())).toMatchObject(kept('process image'));
  expect(await (await engineWith()).read(hardPage())).toMatchObject(kept('not Claude'));
});

it('carries links, strikes and hidden text over to the reply', async () => {
  const link = { url: 'https://example.org/tides', text: 'tide table', start: TEXT.indexOf('tide') };
  const hidden = block('Draft copy', { kind: 'margin', box: null, size: null });
  const layer = [block('Ask for a tide table.'), block(TEXT, { links: [link] }), block('Fee: ~~75~~ 90'), hidden];
  const { body } = await read(`Ask for a tide table.\n\n${TEXT}\n\nFee: 75 90`, hardPage(layer));
  expect(body.blocks.map(({ links }) => links)).toEqual([undefined, [link], undefined, undefined]);
  expect(body.blocks.slice(2).map(({ text }) => text)).toEqual(['Fee: ~~75~~ 90', 'Draft copy']);
});

it('keeps the text layer when a strike or a link has no certain place', async () => {
  const struck = await read('Fee: 75 then 75', hardPage([block('Fee: ~~75~~ then 75')]));
  expect(struck.note).toContain('struck text');
  const links = [{ url: 'https://example.org', text: 'tide', start: 0 }];
  expect((await read(TEXT.replace('tide', 'time'), hardPage([block(TEXT, { links })]))).note).toContain('a link');
});

it('counts the blank page that follows an unknown 400 against max_cost', async () => {
  const script = ({ number }) =>
    number === 1 ? { status: 400, message: 'Odd.' } : { usage: { input_tokens: 1e6, output_tokens: 0 } };
  const { engine, mock } = await claudeWith(script, { max_cost: 1 });
  expect((await engine.read(pageOf(sheet(1)))).status).toBe('failed');
  await expect(engine.read(pageOf(sheet(2)))).rejects.toMatchObject({ code: 'max_cost' });
  expect(mock.calls).toBe(2);
});
