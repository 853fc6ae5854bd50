import { settingsFrom } from '@pagelake/config';
import { sha256 } from '@pagelake/storage';
import { expect, it } from 'vitest';
import { agenda } from '../src/index.ts';
import { lakeOf, listed, pathOf, rowOf } from './made-up.ts';

const idOf = (number) => sha256(pathOf(number));

async function agendaOf(rows, files) {
  const [lake, unchanged] = [lakeOf(rows), []];
  const scope = { settings: settingsFrom({}), lake, onUnchanged: (id) => unchanged.push(id) };
  const candidates = await Array.fromAsync(agenda({ ...scope, source: files && { scan: () => files } }));
  return { candidates, unchanged, asked: lake.asked, paths: candidates.map(({ file }) => file.path) };
}

it('looks up only the files that may need something, and keeps the order of the listing', async () => {
  const rows = [
    rowOf(0),
    rowOf(1, { processing_status: 'failed' }),
    rowOf(3),
    rowOf(4),
    rowOf(5, { source_etag: 'a' }),
    rowOf(6, { source_etag: 'a' }),
    rowOf(7, { attachment_ids: [idOf(8)] }),
    rowOf(8, { parent_file_id: idOf(7) }),
  ];
  const changes = { 3: { size: 11 }, 4: { changedAt: 3001 }, 5: { etag: 'a', modifiedAt: 9 }, 6: { etag: 'b' } };
  const files = [0, 1, 2, 3, 4, 5, 6, 7].map((number) => listed(number, changes[number]));
  const { candidates, unchanged, asked, paths } = await agendaOf(rows, files);
  expect(unchanged).toEqual([0, 5].map(idOf));
  expect(paths).toEqual([1, 2, 3, 4, 6, 7].map(pathOf));
  expect(asked).toEqual([1, 3, 4, 6, 7, 8].map(idOf));
  expect(candidates.at(-1).known.get(idOf(8))).toMatchObject({ parent_file_id: idOf(7) });
});

it('takes the known files oldest first when there is no input, over several batches', async () => {
  const numbers = Array.from({ length: 5100 }, (_, number) => number);
  const { paths } = await agendaOf(numbers.map((number) => rowOf(number, { ingestion_timestamp: 9000 - number })));
  expect(paths).toEqual(numbers.toReversed().map(pathOf));
});
