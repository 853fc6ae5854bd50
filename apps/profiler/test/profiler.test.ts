import { failureOf } from '@pagelake/events';
import { createDocumentReader } from '@pagelake/pdf';
import { sha256 } from '@pagelake/storage';
import { expect, it, onTestFinished } from 'vitest';
import { aJob, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { textPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { createProfiler } from '../src/index.ts';

async function profilerOf(bytes, name = 'a.pdf') {
  const resources = stageResources();
  const reader = createDocumentReader(resources.settings);
  const stage = await createProfiler(resources, reader);
  onTestFinished(() => Promise.all([stage.close(), reader.close()]));
  await resources.blobs.put('files', bytes);
  const message = { topic: 'files.discovered', event: { job: aJob({ name, sha256: sha256(bytes) }) } };
  return { handle: () => stage.handle(message, stageContext()), giveUp: (failure) => stage.giveUp(message, failure) };
}

it('counts the pages and hands them out in ranges', async () => {
  const { handle } = await profilerOf(await textPdf(Array.from({ length: 18 }, () => ['A line.'])));
  const [status, ...ranges] = await handle();
  expect(status.event).toMatchObject({ status: 'processing', profile: { total_pages: 18, encrypted: false } });
  expect(ranges.map(({ event }) => [event.pages[0], event.pages.at(-1)])).toEqual([
    [1, 16],
    [17, 18],
  ]);
});

it('fails a file with the code of its error', async () => {
  const { handle, giveUp } = await profilerOf(Buffer.from('%PDF-1.7\nand nothing more'));
  const [{ event }] = giveUp(await handle().catch(failureOf));
  expect(event).toMatchObject({ status: 'failed', error_code: 'cut_short', profile: { encrypted: false } });
});

it('marks a file that needs a password as encrypted', async () => {
  const { giveUp } = await profilerOf(Buffer.from('unused'));
  const [{ event }] = giveUp({ error: 'Locked.', error_code: 'password_needed' });
  expect(event.profile).toMatchObject({ error: 'Locked.', encrypted: true });
});
