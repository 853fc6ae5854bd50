import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { settingsFrom } from '@pagelake/config';
import { beforeAll, expect, it, vi } from 'vitest';
import { inboxWith } from '../../../test/harness/inbox.ts';
import { service } from '../src/commands/service.ts';

// A service insists on brokers. Here it gets the local log in their place, as that can be made to refuse a commit.
vi.mock('@pagelake/bus', async (original) => {
  const bus = await original();
  return { ...bus, openBus: (settings, ...rest) => bus.openBus({ ...settings, brokers: [] }, ...rest) };
});

const { run, rows, cli, put, inbox, out } = inboxWith({ 'a.txt': 'The first of two files.' });
const TEXT = ['--include', '*.txt'];

function alterLog(sql) {
  using log = new DatabaseSync(join(out, 'checkpoints/log.db'));
  log.exec(sql);
}

beforeAll(async () => {
  await run(...TEXT);
  alterLog(`CREATE TRIGGER refuse BEFORE INSERT ON checkpoints WHEN NEW.consumer LIKE '%profiler'
            BEGIN SELECT RAISE(ABORT, 'no commits today'); END`);
  put('b.txt', 'The second of two files.');
});

it('ends a run with status 1 and the cause when a consumer crashes', async () => {
  expect(await cli('run', inbox, ...TEXT)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no commits today'),
  });
});

it('ends a service with status 1, and loses no event', async () => {
  expect(await service('profiler', [], settingsFrom({ out, brokers: 'unused', log_level: 'silent' }))).toBe(1);
  alterLog('DROP TRIGGER refuse');
  expect((await run(...TEXT)).code).toBe(0);
  expect(await rows('pdf_sections')).toHaveLength(2);
});
