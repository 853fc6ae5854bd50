// The parsers of text. Each has the pieces that its inputs are made of, and a `run` that checks what must always hold.
import { chunksOf, ESTIMATE } from '@pagelake/chunks';
import { cellsOf, markdownLinksIn, placeLinks, readingsOfTarget, tableTexts, tableToCsv } from '@pagelake/document';
import { withMarkdownLinks, withoutEmphasis } from '@pagelake/document';
import { decodeText } from '@pagelake/encoding';
import { PagelakeError } from '@pagelake/errors';
import { blocksFromMarkdown, parsePages } from '@pagelake/layout';
import { excerptOf, pageRange } from '@pagelake/search';
import { parseText } from '@pagelake/text';
import assert from 'node:assert/strict';
import { withoutLoop } from '../../libs/ocr/src/claude/repetition.ts';
import { parseHocr } from '../../libs/ocr/src/tesseract/hocr.ts';

const SIGNS = [...' \t\n\f\u2028|*_~`$#-=.,[]()<>\\aA1中\u0301\u00ad'];
const WORDS = [
  'word ',
  'A word. ',
  'hy-\n',
  'Ab\n',
  'a\n\n',
  '1,234.5 ',
  '- ',
  '1. ',
  '> ',
  '**a ',
  '~~a',
  '[a](',
  '[^1]: ',
];
const BLOCKS = [
  '# A\n',
  '```\n',
  '$$\n',
  '<header>',
  '</header>',
  '<!--\n\n',
  '-->',
  '--- PDF Page 1 ---\na\n',
  'Figure 1',
  '– 1 ',
];
const PIPES = ['|a|b|\n|-|-|\n', '|1', '|\n'];
const HTML = [
  '<table>',
  '<table>\n',
  '</table>',
  '<tr>',
  '<td>',
  '<b>',
  '</i>',
  '1<sup></sup>',
  '<td colspan=999999 rowspan=0>',
];
const MARKDOWN = [...SIGNS, ...WORDS, ...BLOCKS, ...PIPES, ...HTML];
/** What stands before and after a long run. */
const FRAMES = [
  ['', ''],
  ['a', '`a'],
  ['# ', 'a\u2028a'],
  ['|a|\n|-|\n|', 'a|'],
  ['<table><td>', '</table>'],
];
const LINE = "<span class='ocr_line' title='bbox 0 0 90 20; baseline 0 -2; x_size 18'>\n";
const WORD = "<span class='ocrx_word' title='bbox 0 0 40 20; x_wconf 90'>";
const LINK = 'https://example.org/';

const sectionOf = (value, kind) => ({
  value,
  kind,
  paragraph_number: 1,
  line_number: 1,
  page_number: 1,
  last_page_number: 1,
  section_path: [],
});
const squeezed = (text) => text.replace(/\s/g, '');

function checkDocument({ sections, grids }) {
  sections.forEach(({ value, paragraph_number }, at) => assert(value !== '' && paragraph_number === at + 1));
  assert(cellsOf(sections, grids, true).every(({ number }) => number === null || Number.isFinite(number)));
}

function textInput(markdown) {
  return (text) => {
    const parsed = parseText(text, { markdown });
    assert.equal(parsed.text, text);
    checkDocument(parsed);
  };
}

function orRefused(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof PagelakeError)) throw error;
  }
}

export const TARGETS = {
  "a model's Markdown": {
    pieces: MARKDOWN,
    frames: FRAMES,
    run: (text) =>
      checkDocument(parsePages([{ number: 1, width: 612, height: 792, blocks: blocksFromMarkdown(text) }], {})),
  },
  'a Markdown file': { pieces: MARKDOWN, frames: FRAMES, run: textInput(true) },
  'a text file': {
    pieces: [...SIGNS, ...WORDS, ...BLOCKS, '\x1b[', '\x1b]'],
    frames: FRAMES.slice(0, 2),
    run: textInput(false),
  },
  'a reply that repeats itself': {
    pieces: ['a', '| ', `${'word '.repeat(70)}.`, 'b'.repeat(300) + 'c'],
    run: (text) => assert((withoutLoop(text, true) ?? '').length <= Math.max(0, text.length - 1)),
  },
  hOCR: {
    pieces: [
      LINE,
      WORD,
      "<span class='ocr_line'",
      " title='",
      'bbox x',
      "'",
      '>',
      '<',
      ' ',
      '\n',
      'a',
      '&amp;',
      '&constructor;',
    ],
    frames: [
      ['', ''],
      [LINE + WORD, ''],
      ["<span class='ocr_line'", ''],
    ],
    run(text) {
      for (const line of parseHocr(text)) {
        for (const { box } of [line, ...line.words]) assert(box.length === 4 && box.every(Number.isFinite));
        assert(line.words.every((word) => word.text !== '' && !word.text.includes('native code')));
      }
    },
  },
  'bytes of text': {
    pieces: [
      ...'a \r\n\0\x1a\x81\xe9\xc3\xff',
      '\xff\xfe',
      '\xfe\xff',
      '\xef\xbb\xbf',
      '\xc3\xa9',
      '\xed\xa0\x80',
      '\0\xd8',
      'a\0',
    ],
    run(text) {
      for (const encoding of [undefined, 'shift_jis']) {
        orRefused(() => {
          const decoded = decodeText(Buffer.from(text, 'latin1'), { encoding });
          assert(decoded.isWellFormed() && !/[\0\r]/.test(decoded) && decoded.length <= text.length);
        });
      }
    },
  },
  'numbers in cells': {
    pieces: [..."019,. '-−()$€%|\n", '000', ',000', 'USD', 'e9', '<br>'],
    run(text) {
      const table = `| a | b |\n| - | - |\n| 1 | ${text} |`;
      checkDocument({
        sections: [sectionOf(table, 'table'), { ...sectionOf(`a${text}`, 'paragraph'), paragraph_number: 2 }],
      });
      assert(tableToCsv(tableTexts(table)).startsWith('a,b'));
    },
  },
  'links and strikes': {
    pieces: [...SIGNS, 'ab ', '~~a~~', '[a](', `[a](${LINK})`, ' "', '%e9', '<br>', '**a '],
    run(text) {
      const links = [...text.matchAll(/\S{1,8}/g)].map(({ 0: words, index }, at) => ({
        url: LINK + at,
        text: at % 3 ? words : `${words}?`,
        start: index + (at % 2),
      }));
      let end = 0;
      for (const link of placeLinks(text, [...links, ...markdownLinksIn(text)])) {
        assert(link.start >= end && text.startsWith(link.text, link.start));
        end = link.start + link.text.length;
      }
      assert(withMarkdownLinks(text, links).length >= text.length);
      assert(withoutEmphasis(text).length <= text.length);
      assert.equal(readingsOfTarget(text)[0], text);
    },
  },
  chunking: {
    pieces: [...SIGNS, 'word ', 'A word. ', '。', '😀', '|a|b|\n|-|-|\n'],
    run(text) {
      for (const kind of ['paragraph', 'table']) {
        const chunks = [...chunksOf([sectionOf(text, kind)], { maxTokens: 32, overlapTokens: 0 }, ESTIMATE)];
        assert(chunks.every(({ input }) => ESTIMATE.count(input) <= 32 && input.isWellFormed()));
        if (kind === 'paragraph') assert.equal(squeezed(chunks.map((chunk) => chunk.text).join('')), squeezed(text));
      }
    },
  },
  'a search query': {
    pieces: [..." a1ßİŉ中한ก\u0301'\\[(*-😀", 'running ', 'the ', '..'],
    run(text) {
      assert(excerptOf(`Running water ${text}`, text).length <= 282);
      orRefused(() => assert(pageRange(text)[0] >= 1));
    },
  },
};
