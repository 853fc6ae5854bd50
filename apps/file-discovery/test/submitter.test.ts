import { PagelakeError } from '@pagelake/errors';
import { expect, it } from 'vitest';
import { stageResources } from '../../../test/event-fixtures/events.ts';
import { Submitter } from '../src/index.ts';

const aFile = (content, fields = {}) => ({
  path: '/in/a.pdf',
  name: 'a.pdf',
  relativePath: 'a.pdf',
  size: content.length,
  modifiedAt: 1,
  read: async () => Buffer.from(content),
  ...fields,
});

function submitter(values) {
  const sent = [];
  const publish = async (messages) => void sent.push(...messages);
  const it = new Submitter({ ...stageResources(values), runId: 'run', remote: false, publish });
  return { offer: it.offer.bind(it), sent };
}

it('finds a change that keeps the size and the modification time', async () => {
  const { offer, sent } = submitter();
  const known = { ...(await offer(aFile('one'))), status: 'completed' };
  await offer(aFile('two', { changedAt: known.updatedAt + 1 }), known);
  const jobs = sent.filter(({ topic }) => topic === 'files.discovered').map(({ event }) => event.job);
  expect(jobs).toHaveLength(2);
  expect(jobs[1].generation).toBeGreaterThan(jobs[0].generation);
});

it('dates a pass from before it read the file, however long it then stood still', async () => {
  const { offer } = submitter();
  const known = { ...(await offer(aFile('one'))), generation: 1, status: 'completed' };
  let readAt;
  const read = () => ((readAt = Date.now()), new Promise((resolve) => setTimeout(resolve, 50, Buffer.from('older'))));
  expect((await offer(aFile('older', { read }), known)).generation).toBeLessThanOrEqual(readAt);
});

it('only notes the new time of a file that was touched', async () => {
  const { offer, sent } = submitter();
  const known = { ...(await offer(aFile('one'))), status: 'completed' };
  sent.length = 0;
  await offer(aFile('one', { modifiedAt: 2 }), known);
  expect(sent).toMatchObject([{ topic: 'files.status', event: { status: 'completed', job: { modified_at: 2 } } }]);
});

it('fails a file that cannot be read or is too large, with the cause', async () => {
  const { offer, sent } = submitter({ max_file_size_mb: 1 });
  await offer(
    aFile('x', { read: () => Promise.reject(new PagelakeError('input', 'unreadable', 'permission denied')) }),
  );
  await offer(aFile('x', { size: 3 * 2 ** 20 }));
  expect(sent.map(({ event }) => [event.status, event.error, event.error_code])).toEqual([
    ['failed', 'permission denied', 'unreadable'],
    ['failed', expect.stringContaining('max_file_size_mb'), 'file_too_large'],
  ]);
});

it('counts against max_retries only the attempts since the file last completed', async () => {
  const { offer, sent } = submitter();
  const failed = { ...(await offer(aFile('one'))), status: 'failed', earlierAttempts: 4 };
  sent.length = 0;
  await offer(aFile('one'), { ...failed, attempt: 7 });
  expect(sent).toEqual([]);
  expect(await offer(aFile('one'), { ...failed, attempt: 6 })).toMatchObject({ status: 'processing', attempt: 7 });
});
