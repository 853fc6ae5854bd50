import { PagelakeError } from '@pagelake/errors';
import { afterEach, expect, it, vi } from 'vitest';
import { Thread, WorkerLost } from '../src/workers/thread.ts';
import { ENGINES, lines, rawPdf, readAll, readerWith, textOf } from './building.ts';

const PDF = rawPdf({ pages: ['One', 'Two', 'Three'].map((word) => ({ content: lines([`Page ${word}`]) })) });
const { run } = Thread.prototype;

/** No known file crashes an engine, so this stands in for one: the real worker reads up to page 2 and is then lost. */
function crashOnSecondPage(engines) {
  vi.spyOn(Thread.prototype, 'run').mockImplementation(async function (job) {
    const at = job.task.kind === 'pages' && engines.includes(job.engine) ? job.task.pages.indexOf(2) : -1;
    if (at < 0) return run.call(this, job);
    await run.call(this, { ...job, task: { ...job.task, pages: job.task.pages.slice(0, at) } });
    await this.stop();
    throw new WorkerLost(new PagelakeError('input', 'crashed', 'Reading crashed the PDF engine.'));
  });
}

afterEach(() => vi.restoreAllMocks());

it('reads a page that crashes one engine with the other', async () => {
  crashOnSecondPage(['pdfium']);
  expect((await readAll(readerWith(), PDF)).map(textOf)).toEqual(['Page One', 'Page Two', 'Page Three']);
});

it('fails only the page that crashes both', async () => {
  crashOnSecondPage(ENGINES);
  const pages = await readAll(readerWith(), PDF);
  expect(pages.map(textOf)).toEqual(['Page One', '', 'Page Three']);
  expect(pages[1]).toMatchObject({ route: 'failed', error: expect.stringMatching(/crashed/) });
});
