import { expect, it, onTestFinished } from 'vitest';
import { pagelake } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';

const LEAD = 'The mean weight of the catch follows from both landings.';

it('records doubts without Claude, prices those pages, and stores only the replies that the text layer bears out', async () => {
  const mock = await startClaudeMock({ script: () => ({ text: `${LEAD}\n\n$$\ny = \\frac{a + b}{20}\n$$` }) });
  onTestFinished(() => mock.close());
  const pages = [[LEAD], [LEAD, '', 'y = (a + b) / 20'], [LEAD, '', 'y = (a + b) / 26']];
  const { inbox, out, rows } = inboxWith({ 'notes.pdf': await textPdf(pages) });
  const run = async (...flags: string[]) =>
    JSON.parse((await pagelake(['run', inbox, '--json', '--out', out, ...flags], { env: mock.env })).stdout);
  const stored = () => rows('pdf_ocr_results', 'page_number');

  await run();
  expect((await stored()).map((page) => page.layout_doubt)).toEqual([null, 'formula', 'formula']);

  const hard = ['--ocr', 'hard', '--engine', 'claude', '--mode', 'outdated'];
  const forecast = await run(...hard, '--dry-run');
  expect(forecast).toMatchObject({ pages: { text_layer: 1, claude: 2 }, pages_in_doubt: 2 });
  expect([forecast.estimate.cost_usd > 0, mock.calls]).toEqual([true, 0]);

  expect(await run(...hard)).toMatchObject({ files: { completed: 1 }, cost_usd: 0.018 });
  expect(await stored()).toMatchObject([
    { extraction_method: 'text_layer', cost_usd: null },
    { extraction_method: 'claude', layout_doubt: 'formula', extracted_text: expect.stringContaining('\\frac') },
    {
      extraction_method: 'text_layer',
      extracted_text: expect.stringContaining('/ 26'),
      routing_reason: 'the layout is in doubt; text layer kept: Claude dropped or changed 1 figure',
      cost_usd: 0.009,
    },
  ]);
});
