// Inputs that once crashed a parser or filled the memory. Those that were only slow are in growth.test.ts.
import { placeLinks, tableTexts } from '@pagelake/document';
import { blocksFromMarkdown } from '@pagelake/layout';
import { matchesIn } from '@pagelake/search';
import { parseText } from '@pagelake/text';
import { expect, it } from 'vitest';
import { parseHocr } from '../../libs/ocr/src/tesseract/hocr.ts';

it('does not fill thousands of short rows to the width of one wide row', () => {
  const markdown = `${'|a'.repeat(2000)}\n|-|\n${'|b\n'.repeat(2000)}`;
  expect(blocksFromMarkdown(markdown)[0].text.length).toBeLessThan(markdown.length * 5);
  expect(tableTexts(markdown).flat().length).toBe(4000);
});

it('does not repeat a long text in every place of a huge span', () => {
  const html = `<table><td colspan=1000 rowspan=0>${'a'.repeat(500)}${'<tr>'.repeat(99)}</table>`;
  expect(blocksFromMarkdown(html)[0].text.length).toBeLessThan(html.length * 5);
});

it('does not repeat a heading of many pages in every section below it', () => {
  const { sections } = parseText(`# Title\n## ${'word '.repeat(1000)}\nThe text below it.`, { markdown: true });
  expect(sections.map(({ section_path }) => section_path.join().length)).toEqual([5, 5, 5]);
});

it('reads a closed HTML table after one that never closes', () => {
  const text = '<table>\n\n<table>\n<td>a</table>\n\nThe text below it.';
  const { sections } = parseText(text, { markdown: true, minParagraphLength: 1 });
  expect(sections.map(({ kind }) => kind)).toEqual(['paragraph', 'table', 'paragraph']);
});

it('places thousands of links whose starts drift', () => {
  const words = Array.from({ length: 3000 }, (_, at) => `w${10_000 + at}`);
  const links = words.map((text, at) => ({ url: `https://example.org/${at}`, text, start: at * 7 }));
  expect(placeLinks(words.join(' | '), links).map(({ start }) => start)).toEqual(words.map((_, at) => at * 9));
});

it('leaves out an hOCR word without a box, and keeps an unknown entity', () => {
  const span = (kind, title, text = '') => `<span class='${kind}' title='${title}'>${text}\n`;
  const hocr =
    span('ocr_line', 'bbox 0 0 9 9') +
    span('ocrx_word', 'bbox 1 x', 'a') +
    span('ocrx_word', 'bbox 0 0 9 9', '&valueOf;');
  expect(parseHocr(hocr)[0].words.map(({ text }) => text)).toEqual(['&valueOf;']);
});

it('searches with a query that holds a huge word', () => {
  expect(matchesIn('clear water', `water ${'a'.repeat(100_000)}`)).toMatchObject([{ start: 6 }]);
});
