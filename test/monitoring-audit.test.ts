import { join } from 'node:path';
import { sha256 } from '@pagelake/storage';
import { expect, it, onTestFinished } from 'vitest';
import { startConsoleCommand } from './harness/console.ts';
import { inboxWith } from './harness/inbox.ts';

it('records each run, replay, retry, reprocess and clean-up: when, who, what and on which files', async () => {
  const { inbox, out, cli, rows } = inboxWith({ 'note.txt': 'A note that is long enough.', 'broken.pdf': '%PDF-1.7' });
  const [note, broken] = ['note.txt', 'broken.pdf'].map((name) => sha256(join(inbox, name)));
  const began = Date.now();

  await cli('run', join(inbox, 'note.txt'), join(inbox, 'broken.pdf'));
  await cli('replay', '--stage', 'section-parser');
  await cli('run', join(inbox, 'note.txt'), '--mode', 'reprocess_all');
  await cli('maintain');
  const web = await startConsoleCommand(out);
  onTestFinished(async () => void (await web.stop()));
  await web.act({ action: 'retry', file_id: broken });
  await web.act({ action: 'reprocess', file_id: note });

  const log = await rows('pdf_audit_log', 'event_timestamp');
  const user = expect.stringMatching(/^(?!console@).+@.+$/);
  expect(log.map(({ action, actor, file_ids }) => [action, actor, file_ids.toSorted()])).toEqual([
    ['run', user, [note, broken].sort()],
    ['replay', user, [note]],
    ['reprocess', user, [note]],
    ['cleanup', user, []],
    ['retry', 'console@127.0.0.1', [broken]],
    ['reprocess', 'console@127.0.0.1', [note]],
  ]);
  expect(log[0].event_timestamp).toBeGreaterThanOrEqual(began);
  expect(JSON.parse(log[1].details)).toMatchObject({ stage: 'section-parser', from: 'earliest' });
  expect((await rows('pdf_processing_state')).map(({ run_id }) => run_id)).toContain(log[0].run_id);
});
