import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openBus } from '@pagelake/bus';
import { locationsOf, settingsFrom } from '@pagelake/config';
import { Blobs, openStore, sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { PDFDocument, PDFString } from 'pdf-lib';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { onPath } from '../tools/peers/cache.ts';
import { pagelake } from './harness/cli.ts';
import { buildConsoleIfMissing } from '../apps/console/build.ts';
import { PATIENTLY, startConsoleCommand } from './harness/console.ts';
import { inboxWith } from './harness/inbox.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { needs } from './support/needs.ts';
import { SAMPLES_FOLDER, textPdf } from './pdf-fixtures/pdfs.ts';

const HTML_NAME = '<img src=x onerror=alert(1)>.pdf';
const HTML_TEXT = '<script>alert(2)</script> and <img src=x onerror=alert(3)> are only words.';
const PICTURE = '<svg width="160" height="100"><circle cx="80" cy="50" r="48" fill="red"/></svg>';
const LONG_TEXT = ['The first page of a long file.', 'The second page of it.', 'The third page ends it.'];

/** The sample report, and a second page with a picture, a link, a struck word and a total. */
async function invoice() {
  const pdf = await PDFDocument.load(readFileSync(join(SAMPLES_FOLDER, 'report.pdf')));
  const page = pdf.addPage([612, 792]);
  const lines = ['Read the terms of sale', 'sixty', 'The total is 1,234.50 euros, to be paid within thirty days.'];
  for (const [at, line] of lines.entries()) page.drawText(line, { x: 72, y: 700 - 40 * at, size: 10 });
  const link = { S: 'URI', URI: PDFString.of('https://example.org/terms') };
  page.node.addAnnot(pdf.context.register(pdf.context.obj({ Subtype: 'Link', Rect: [70, 697, 200, 710], A: link })));
  page.drawLine({ start: { x: 72, y: 663 }, end: { x: 93, y: 663 }, thickness: 0.6 });
  page.drawImage(await pdf.embedPng(await sharp(Buffer.from(PICTURE)).png().toBuffer()), {
    x: 72,
    y: 400,
    width: 240,
    height: 150,
  });
  page.drawText('Figure 1. The goods', { x: 72, y: 384, size: 9 });
  return pdf.save();
}

const executablePath = await needs('console in a browser', async () => {
  const found = ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean);
  if (!found) throw new Error('Chromium is not on the PATH');
  return found;
});

describe.skipIf(!executablePath)('the console in a browser', () => {
  const { inbox, out, put, rows } = inboxWith();
  let server: Awaited<ReturnType<typeof startConsoleCommand>>;
  let browser: Browser;
  let page: Page;
  /** Whatever the page should never do: raise an error, open an alert, or call another host. */
  let mishaps: string[];

  const linkTo = (name: string): string => `${server.url}#/documents/${sha256(join(inbox, name))}`;
  const chosenSection = (): Locator => page.locator('.sections > [aria-current=true]');
  const highlight = (): Locator => page.locator('.box[aria-current=true]');
  const shows = (text: string | RegExp): Promise<void> =>
    page.getByText(text).filter({ visible: true }).first().waitFor();

  async function expectHighlightAt(bbox: number[]): Promise<void> {
    const drawn = await highlight().evaluate((box) => {
      const [own, sheet] = [box, box.parentElement!.querySelector('img')!].map((part) => part.getBoundingClientRect());
      const [x, y] = [(at) => (at - sheet.left) / sheet.width, (at) => (at - sheet.top) / sheet.height];
      return [x(own.left), y(own.top), x(own.right), y(own.bottom)];
    });
    for (const [side, fraction] of drawn.entries()) expect(Math.abs(fraction - bbox[side])).toBeLessThan(0.01);
  }

  beforeAll(async () => {
    put('paper.pdf', readFileSync(join(SAMPLES_FOLDER, 'paper.pdf')));
    put(HTML_NAME, await textPdf([[HTML_TEXT]]));
    put('long.pdf', await textPdf(LONG_TEXT.map((line) => [line])));
    put('notes.txt', 'A note that has no page image.\n');
    // The run's page limit fails long.pdf. The console has no such limit, so a retry from there succeeds.
    const run = pagelake(['run', inbox, join(inbox, 'notes.txt'), '--out', out], {
      env: { PAGELAKE_MAX_FILE_PAGES: '2' },
    });
    await buildConsoleIfMissing();
    [server, browser] = await Promise.all([startConsoleCommand(out), chromium.launch({ executablePath })]);
    await run;
  });

  afterAll(async () => {
    await browser?.close();
    await server?.stop();
  });

  beforeEach(async () => {
    mishaps = [];
    page = await browser.newPage();
    page.setDefaultTimeout(PATIENTLY.timeout);
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('dialog', (dialog) => mishaps.push(`alert ${dialog.message()}`));
    page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && mishaps.push(message.text()));
    page.on('request', (request) => new URL(request.url()).hostname === '127.0.0.1' || mishaps.push(request.url()));
  });

  afterEach(async () => {
    await page.close();
    if (mishaps.length > 0) throw new Error(mishaps.join('\n'));
  });

  it('opens a document, finds a section and highlights it where it stands on the page', async () => {
    await page.goto(server.url);
    await page.getByRole('link', { name: 'Documents' }).click();
    await page.getByRole('link', { name: 'paper.pdf' }).click();
    await page.getByRole('searchbox', { name: 'Find in this document' }).fill('THIRTY millimetres');
    await page.getByRole('link', { name: /A storm was any day/ }).click();

    await highlight().waitFor();
    expect(await chosenSection().locator('mark').innerText()).toBe('thirty millimetres');
    expect(await page.locator('.reading').innerText()).toContain('Text layer');
    const { bbox } = (await rows('pdf_sections')).find(({ value }) => value.startsWith('A storm was any day'));
    await expectHighlightAt(bbox);

    await page.locator('.box[data-number="1"]').click();
    await expect.poll(() => chosenSection().innerText(), PATIENTLY).toContain('Seasonal Clarity');
  });

  it('ranks a search, narrows it, and opens a result with its words marked', async () => {
    await page.goto(`${server.url}#/search`);
    await page.getByRole('searchbox', { name: 'Search all sections' }).fill('how many millimetres make storms?');
    await shows('ranked by their words');
    expect(await page.locator('.hits li').first().innerText()).toContain('A storm was any day');
    await page.getByRole('searchbox', { name: 'File or folder' }).fill('notes');
    await shows('Filters are narrowing the search');
    await page.getByRole('searchbox', { name: 'File or folder' }).fill('paper');
    await page.getByRole('link', { name: /A storm was any day/ }).click();
    await highlight().waitFor();
    expect(await chosenSection().locator('mark').allInnerTexts()).toEqual(
      expect.arrayContaining(['storm', 'millimetres']),
    );
  });

  it('is usable with the keyboard alone', async () => {
    await page.goto(`${server.url}#/documents`);
    await shows('paper.pdf');
    await page.keyboard.press('/');
    await page.keyboard.type('paper');
    await shows(/^1 file$/);
    const tabTo = async (selector: string): Promise<void> => {
      await page.locator(selector).first().waitFor();
      while ((await page.locator(`${selector}:focus`).count()) === 0) await page.keyboard.press('Tab');
    };
    await tabTo('a.name');
    await page.keyboard.press('Enter');
    await tabTo('.sections > li');
    await page.keyboard.press('ArrowDown');
    await page.locator('.box[aria-current=true][data-number="2"]').waitFor();
    await page.keyboard.press('ArrowRight');
    await page.getByRole('img', { name: 'Page 2' }).waitFor();
    expect(page.url()).toBe(`${linkTo('paper.pdf')}?page=2`);
  });

  it('shows a name and a text that are HTML as text', async () => {
    await page.goto(`${server.url}#/documents`);
    await page.getByRole('link', { name: HTML_NAME }).click();
    await page.getByRole('heading', { name: HTML_NAME }).waitFor();
    expect(await page.locator('.sections p').innerText()).toBe(HTML_TEXT);
    await page.getByRole('button', { name: 'Markdown' }).click();
    expect(await page.locator('pre').innerText()).toContain('<script>alert(2)</script>');
    await page.getByRole('link', { name: 'Search' }).click();
    await page.getByRole('button', { name: 'Phrase' }).click();
    await page.getByRole('searchbox', { name: 'Search all sections' }).fill('<script>alert(2)');
    expect(await page.locator('.hits mark').innerText()).toBe('<script>alert(2)');
    expect(await page.locator('.hits b').innerText()).toBe(HTML_NAME);
    expect(await page.locator('main img, main script').count()).toBe(0);
  });

  it('shows a text file without an image', async () => {
    await page.goto(linkTo('notes.txt'));
    await shows('A note that has no page image.');
    expect(await page.locator('.desk').count()).toBe(0);
  });

  it('fits every view on a narrow screen', async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    const views = ['', 'documents', 'search?find=lake', 'errors', 'history', 'history?show=audit'];
    for (const url of [...views.map((view) => `${server.url}#/${view}`), linkTo('paper.pdf'), linkTo(HTML_NAME)]) {
      await page.goto('about:blank');
      await page.goto(url);
      await page.waitForFunction(() => document.querySelector('.loaded') && !document.querySelector('.skeleton'));
      expect(await page.evaluate(() => document.documentElement.scrollWidth), url).toBe(360);
    }
  });

  it('retries a failed file, and lists that in the audit log', async () => {
    await page.goto(server.url);
    await shows('1 failed file');
    await page.getByRole('link', { name: 'See the errors' }).click();
    await shows('more than the limit of 2');
    await page.getByRole('button', { name: 'Retry 1 file' }).click();
    await shows('Queued 1 file.');
    await page.goto(`${linkTo('long.pdf')}?page=3`);
    await shows(LONG_TEXT[2]!);
    await shows('Completed');
    const file = (await rows('pdf_source')).find(({ file_name }) => file_name === 'long.pdf');
    expect(file).toMatchObject({ processing_status: 'completed', processing_attempts: 2, last_error: null });
    await page.goto(`${server.url}#/history?show=audit`);
    await shows('Retry by console@127.0.0.1 on 1 file');
  });

  it('lists a dead letter and sends it back', async () => {
    const settings = settingsFrom({ out });
    const blobs = new Blobs(await openStore(locationsOf(settings).blobs, settings));
    const bus = await openBus(settings, blobs, createLogger('silent'));
    onTestFinished(() => bus.close());
    const discovered = () => Array.fromAsync(bus.read('files.discovered', 'earliest'));
    const before = await discovered();
    const { topic, partition, offset, key, value } = before[0]!;
    const failure = { stage: 'profiler', cause: 'The worker died.', attempts: 3, failed_at: Date.now() };
    const subject = { file_id: null, path: null, page_number: null };
    await bus.publish([
      { topic: 'dead-letters', event: { topic, partition, offset, key, value, ...failure, ...subject } },
    ]);

    await page.goto(`${server.url}#/errors`);
    await shows('profiler: The worker died.');
    await page.getByRole('button', { name: 'Send back 1 dead letter' }).click();
    await shows('No dead letters');
    expect(await discovered()).toHaveLength(before.length + 1);
  });

  it('forgets a document after asking, and says what remains', async () => {
    await page.goto(linkTo('notes.txt'));
    await page.getByRole('button', { name: 'Forget notes.txt' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Forget' }).click();
    await shows('maintain --retention-hours 0');
    expect(page.url()).toMatch(/#\/documents$/);
    expect((await rows('pdf_sections')).map((row) => row.attachment_name)).not.toContain('notes.txt');
    expect((await rows('pdf_audit_log')).filter((row) => row.action === 'forget')).toMatchObject([
      { actor: 'console@127.0.0.1' },
    ]);
  });

  describe('on a lake with fields and figures', () => {
    const rich = inboxWith();
    let other: typeof server;
    const open = (query: string) =>
      page.goto(`${other.url}#/documents/${sha256(join(rich.inbox, 'invoice.pdf'))}?${query}`);

    beforeAll(async () => {
      rich.put('invoice.pdf', await invoice());
      for (const name of ['paper.pdf', 'scan.pdf']) rich.put(name, readFileSync(join(SAMPLES_FOLDER, name)));
      const found = (quote, value) => [{ section: 1, quote, value }];
      const reply = { total: found('The total is 1,234.50', 1234.5), order: found('Order PO-77', 'PO-77'), payer: [] };
      const mock = await startClaudeMock({ script: () => ({ text: JSON.stringify(reply) }) });
      const properties = { total: { type: 'number' }, order: { type: 'string' }, payer: { type: 'string' } };
      const extractor = {
        class: 'extract.FieldExtractor',
        params: { table: 'bills', schema: { type: 'object', properties } },
      };
      const env = {
        ...mock.env,
        PAGELAKE_FIGURES: 'true',
        PAGELAKE_PROCESS_DF: JSON.stringify({ phase_2: [extractor] }),
      };
      const run = pagelake(['run', rich.inbox, '--out', rich.out, '--engine', 'tesseract'], { env });
      other = await startConsoleCommand(rich.out);
      const { code, stderr } = await run.finally(() => mock.close());
      if (code !== 0) throw new Error(stderr);
    });
    afterAll(() => other?.stop());

    it('shows where a value stands, also on a narrow screen, and marks one that was invented', async () => {
      await page.setViewportSize({ width: 420, height: 800 });
      await open('');
      await page.getByRole('button', { name: 'Fields' }).click();
      await shows('1 unverified value');
      expect(await page.locator('.extracted dd').allInnerTexts()).toEqual([
        '1234.5',
        expect.stringMatching(/^PO-77\s*Unverified$/),
        'No value',
      ]);
      await page.getByRole('button', { name: '1234.5' }).click();
      await page.getByRole('img', { name: 'Page 2' }).waitFor();
      const { bbox } = (await rich.rows('pdf_field_evidence')).find(({ verified }) => verified);
      await expectHighlightAt(bbox);
      const isOnTop = (part) => {
        const { x, y, width, height } = part.getBoundingClientRect();
        return part.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      };
      for (const part of [highlight(), page.locator('.evidence')])
        await expect.poll(() => part.evaluate(isOnTop), PATIENTLY).toBe(true);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(420);
      await page.getByRole('link', { name: 'Show its section' }).click();
      expect(await chosenSection().locator('mark').innerText()).toBe('The total is 1,234.50');
    });

    it('shows a figure, a link, struck text and the metadata', async () => {
      await open('page=2');
      const figure = page.getByRole('img', { name: 'Figure 1. The goods' });
      await expect.poll(() => figure.evaluate((image) => image.naturalWidth), PATIENTLY).toBeGreaterThan(200);
      expect(await page.getByRole('link', { name: 'Read the terms of sale' }).getAttribute('href')).toBe(
        'https://example.org/terms',
      );
      expect(await page.locator('.sections del').innerText()).toBe('sixty');
      await page.getByRole('button', { name: 'Metadata' }).click();
      expect(await page.locator('.facts').innerText()).toContain(sha256(join(rich.inbox, 'invoice.pdf')));
    });

    it('draws a table among the results, and downloads it', async () => {
      const cells = await rich.rows('pdf_table_cells', 'paragraph_number', 'row_number', 'column_number');
      await page.goto(`${other.url}#/search?find=${encodeURIComponent(cells[0].text)}`);
      await page.getByRole('combobox', { name: 'Kind' }).selectOption('table');
      await page.locator('.hits th mark').first().click();
      const download = page.waitForEvent('download');
      await chosenSection().getByRole('link', { name: 'Download as CSV' }).click();
      expect((await download).suggestedFilename()).toBe('paper.table-1.csv');
      expect(readFileSync(await (await download).path(), 'utf8')).toContain(`${cells[0].text},${cells[1].text}`);
    });

    it('names the OCR stage after the engine that ran', async () => {
      await page.goto(other.url);
      await page.getByRole('heading', { name: 'OCR: Tesseract', exact: true }).waitFor();
      expect(await page.locator('.pipeline').innerText()).not.toMatch(/claude/i);
    });
  });

  it('asks for its token, shows an empty lake, and says when the server has gone', async () => {
    const locked = await startConsoleCommand(join(out, 'none'), { PAGELAKE_CONSOLE_TOKEN: 'open sesame' });
    onTestFinished(async () => void (await locked.stop()));
    await page.goto(locked.url);
    for (const [token, outcome] of [
      ['open barley', 'That is not the token'],
      ['open sesame', 'The lake is empty'],
    ] as const) {
      await page.getByLabel('token').fill(token);
      await page.keyboard.press('Enter');
      await shows(outcome);
    }
    await page.getByRole('button', { name: 'Sign out' }).click();
    await shows('Sign in to pagelake');
    expect(await page.context().cookies(locked.url)).toEqual([]);
    await page.getByLabel('token').fill('open sesame');
    await page.keyboard.press('Enter');
    await shows('The lake is empty');
    expect((await locked.stop()).code).toBe(0);
    await shows('The console does not answer');
  });
});
