import { expect, it, vi } from 'vitest';
import { runProgram } from '../src/program.ts';

const command = vi.hoisted(() => vi.fn(async () => 0));
vi.mock('../src/commands/search.ts', () => ({ search: command }));
vi.mock('../src/commands/replay.ts', () => ({ replay: command }));
vi.mock('../src/commands/service.ts', () => ({ service: command }));

it.each([
  [
    'search Ice --format JSON --match Ranked --kind Table',
    ['Ice', {}, { format: 'json', match: 'ranked', kind: ['table'] }],
  ],
  ['replay --stage Claude-OCR --engine Claude --from Earliest', [{ engine: 'claude' }, { stage: 'claude-ocr' }]],
  ['service File-Discovery Inbox', ['file-discovery', ['Inbox'], {}]],
])('takes the named values of "%s" in any letter case', async (line, expected) => {
  await runProgram(['node', 'pagelake', ...line.split(' ')]);
  expect(command.mock.lastCall).toMatchObject(expected);
});
