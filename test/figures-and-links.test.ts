import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument, PDFString, rgb } from 'pdf-lib';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { pagelake } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';

const ADDRESS = 'clerk@example.org';
const FIGURES = { PAGELAKE_FIGURES: 'true' };
const redaction = (phase) => ({ PAGELAKE_PROCESS_DF: JSON.stringify({ [phase]: [{ class: 'pii.PiiFilter' }] }) });
const PROSE = 'The depots handled more pallets in this quarter than in any before it, and fewer goods were damaged.';

/** Two pages with one background and one logo. The first has a photograph and links, the second a chart. */
async function report() {
  const pdf = await PDFDocument.create();
  const picture = async (fill) => {
    const svg = `<svg width="80" height="80"><rect width="80" height="80" fill="#eee"/><circle cx="40" cy="40" r="30" fill="${fill}"/></svg>`;
    return pdf.embedPng(await sharp(Buffer.from(svg)).png().toBuffer());
  };
  const [background, logo, photograph] = [await picture('#fff'), await picture('#00f'), await picture('#f00')];
  const [first, second] = [pdf.addPage([612, 792]), pdf.addPage([612, 792])];
  for (const page of [first, second]) {
    page.drawImage(background, { x: 0, y: 0, width: 612, height: 792 });
    page.drawImage(logo, { x: 500, y: 200, width: 70, height: 70 });
    page.drawText(Array(5).fill(PROSE).join('\n'), { x: 72, y: 660, size: 10, lineHeight: 13 });
  }
  first.drawImage(photograph, { x: 72, y: 400, width: 180, height: 180 });
  first.drawText(`Figure 1. The yard, by ${ADDRESS}`, { x: 72, y: 384, size: 9 });
  const links = [
    ['Read the house rules', 'https://example.org/rules', 330],
    ['Write to the office', `https://example.org/?to=${encodeURIComponent(ADDRESS)}`, 290],
  ];
  for (const [text, url, y] of links) {
    first.drawText(text, { x: 72, y, size: 10 });
    const link = {
      Type: 'Annot',
      Subtype: 'Link',
      Rect: [70, y - 3, 200, y + 10],
      A: { S: 'URI', URI: PDFString.of(url) },
    };
    first.node.addAnnot(pdf.context.register(pdf.context.obj(link)));
  }
  second.drawLine({ start: { x: 72, y: 400 }, end: { x: 280, y: 400 } });
  for (const [at, height] of [60, 110, 90, 150].entries()) {
    second.drawRectangle({ x: 82 + 50 * at, y: 400, width: 30, height, color: rgb(0, 0.5, 0) });
  }
  second.drawText('Figure 2. Pallets by month', { x: 72, y: 380, size: 9 });
  return pdf.save();
}

it('adds figures to a lake by a replay, exports them with the links, keeps them and forgets them', async () => {
  const { root, inbox, out, cli, rows } = inboxWith({ 'a report.pdf': await report() });
  await cli('run', inbox, '--ocr', 'never');
  expect(existsSync(join(out, 'tables', 'pdf_figures'))).toBe(false);

  await pagelake(['replay', '--stage', 'section-parser', '--out', out], { env: FIGURES });
  const figures = await rows('pdf_figures', 'figure_number');
  expect(figures).toMatchObject([
    { figure_number: 1, page_number: 1, caption: `Figure 1. The yard, by ${ADDRESS}` },
    { figure_number: 2, page_number: 2, caption: 'Figure 2. Pallets by month' },
  ]);
  expect(figures[0].bbox).toEqual([72 / 612, 212 / 792, 252 / 612, 392 / 792].map((edge) => expect.closeTo(edge, 2)));
  const { channels } = await sharp(readFileSync(figures[0].image_uri)).stats();
  expect(channels[0].mean - channels[2].mean).toBeGreaterThan(80);

  await cli('maintain', '--retention-hours', '0');
  await cli('export', join(root, 'md'));
  const markdown = readFileSync(join(root, 'md', 'a report.md'), 'utf8');
  expect(markdown).toContain('![Figure](a%20report.figure-1.png)\n\nFigure 1.');
  expect(markdown).toContain('[Read the house rules](https://example.org/rules)');
  expect(readFileSync(join(root, 'md', 'a report.figure-2.png'))).toEqual(readFileSync(figures[1].image_uri));

  await cli('forget', join(inbox, 'a report.pdf'));
  expect(await rows('pdf_figures')).toEqual([]);
  expect(figures.filter(({ image_uri }) => existsSync(image_uri))).toEqual([]);
});

it.each(['phase_1', 'phase_2'])(
  'redaction in %s covers captions and link targets, and refuses crops',
  async (phase) => {
    const { inbox, out, rows } = inboxWith({ 'a.pdf': await report() });
    const run = (env) =>
      pagelake(['run', inbox, '--ocr', 'never', '--out', out], { env: { ...FIGURES, ...redaction(phase), ...env } });
    expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining('unredacted_figures') });

    await run({ PAGELAKE_UNREDACTED_FIGURES: 'true' });
    expect((await rows('pdf_figures', 'figure_number'))[0].caption).toBe('Figure 1. The yard, by [EMAIL]');
    expect((await rows('pdf_sections')).flatMap((row) => row.links)).toEqual(['https://example.org/rules']);
  },
);
