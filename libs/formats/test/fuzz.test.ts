// Seeded changes to sound files. FUZZ_RUNS raises the number of runs for each format.
import { PagelakeError } from '@pagelake/errors';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { cell, docxParts, item, line, p, pptxParts, read, shape, styled, table, xlsxParts, zip } from './files.ts';

const numRuns = Number(process.env.FUZZ_RUNS ?? 100);
const LIMIT_MB = 1;
const VALUES = [
  '',
  '0',
  '-1',
  '9',
  '2147483648',
  '1e308',
  'NaN',
  'constructor',
  '__proto__',
  'A1:XFD1048576',
  'Clause',
  '../..',
  '%1%9',
  '\0',
];

const edits = fc.array(
  fc.record({ kind: fc.nat(3), at: fc.nat(), length: fc.nat(12), value: fc.constantFrom(...VALUES) }),
  { minLength: 1, maxLength: 8, size: 'max' },
);

/** Drops, repeats and moves runs of tags, and swaps the values of attributes and the text between tags. */
function edited(text, list) {
  const tokens = text.split(/(?=<)|(?<=>)|(?<=\n)/);
  for (const { kind, at: place, length, value } of list) {
    const at = place % Math.max(1, tokens.length);
    const some = tokens.slice(at, at + length);
    if (kind === 0) tokens.splice(at, length);
    else if (kind === 1) tokens.splice(at, 0, some.join('').repeat(length * 3));
    else if (kind === 2) tokens.splice((place >> 8) % (tokens.length + 1), 0, ...some);
    else
      tokens.splice(at, some.length, ...some.map((token) => token.replace(/(?<==")[^"]*(?="[^"]*$)|^[^<:]+$/, value)));
  }
  return tokens.join('');
}

const inPackage = (parts) => (list, choice) => {
  const names = Object.keys(parts);
  const longest = names.toSorted((a, b) => parts[b].length - parts[a].length)[0];
  const name = choice % 2 ? longest : names[(choice >> 1) % names.length];
  const changed = { ...parts, [name]: edited(parts[name], list) };
  return [zip(changed), Object.values(changed).join('').length];
};
const asText = (text) => (list) => [edited(text, list), edited(text, list).length];

const PAGE = `<html><head><meta charset="utf-8"><base href="https://example.org/"></head><body><h1>A</h1><ol start="3" type="i"><li value="4"><a href="b">B</a><sup>2</sup></li></ol><pre>c</pre>
<table><caption>D</caption><tr><th colspan="2">E</th></tr><tr><td rowspan="2"><del>F</del></td><td>G</td></tr><tr><td>H</td></tr></table><div class="menu">I<br><br>J</div></body></html>`;
const merged = table(
  [cell('A', '<w:vMerge w:val="restart"/>'), cell('B', '<w:gridSpan w:val="2"/>')],
  [cell('', '<w:vMerge/>'), cell('C'), cell('D', '<w:hMerge/>')],
);
const FILES = {
  'a.docx': inPackage(
    docxParts(
      p('A', styled('Clause')) +
        p('B', item(1, 2)) +
        p('C', item(3)) +
        merged +
        p('<w:r><w:footnoteReference w:id="5"/><w:sym w:font="X" w:char="41"/></w:r>'),
    ),
  ),
  'a.xlsx': inPackage(
    xlsxParts([['A', '<c r="C1" t="s"><v>0</v></c>'], [[45360, 1], [2, 3], 4], [], ['B', 5]], {
      after: '<mergeCells><mergeCell ref="A1:B2"/></mergeCells>',
    }),
  ),
  'a.pptx': inPackage(
    pptxParts(
      shape(line('A', '<a:pPr lvl="1"><a:buAutoNum type="romanUcPeriod" startAt="3"/></a:pPr>'), { at: [5, 5] }) +
        shape(line('B'), { placeholder: 'idx="1"' }),
    ),
  ),
  'a.html': asText(PAGE),
  'a.eml': asText(
    `From: a@example.org\nDate: 4 Mar 2024\nSubject: A\nContent-Type: multipart/mixed; boundary="b"\n\n--b\nContent-Type: text/html; charset="gbk"\n\n${PAGE}\n--b\nContent-Type: image/png; name="c"\n\nx\n--b--\n`,
  ),
};

it.each(Object.keys(FILES))(
  'reads a changed %s or refuses it with a reason',
  { timeout: 60_000 + numRuns * 100 },
  async (name) => {
    let readable = 0;
    const holds = async (list, choice) => {
      const [file, size] = FILES[name](list, choice);
      const result = await read(file, name, { maxInflatedMb: LIMIT_MB }).catch((error) => error);
      // A TypeError or a RangeError is a fault of the reader's. A plain Error says how the file is damaged.
      if (result instanceof Error)
        return void expect([Error, PagelakeError], result.stack).toContain(result.constructor);
      const texts = result.pages.flatMap(({ blocks }) => blocks.map(({ text }) => text));
      expect(texts.filter((text) => text === '' || !text.isWellFormed() || text.includes('undefined'))).toEqual([]);
      // Only tables may outgrow their source, and only within the limit.
      const prose = texts.filter((text) => !text.startsWith('|'));
      expect(prose.join('').length).toBeLessThan(size * 2 + 1);
      expect(texts.join('').length).toBeLessThan(size * 2 + 2 * LIMIT_MB * 2 ** 20);
      readable++;
    };
    await fc.assert(fc.asyncProperty(edits, fc.nat(), holds), { numRuns, seed: 20 });
    expect(readable).toBeGreaterThan(numRuns / 3);
  },
);
