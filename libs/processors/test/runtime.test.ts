import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { loadProcessors, openRedactors } from '../src/index.ts';
import { DOCUMENT, sectionsOf } from './fixtures.ts';

/** It does whatever the first row's text says. */
const OBEYING = {
  'processors/obey.mjs': `export class Obey {
    calls = 0;
    process(rows, context) {
      this.calls++;
      return new Function('rows', 'context', rows[0].value ?? rows[0].extracted_text).call(this, rows, context);
    }
  }`,
};

function folderWith(files: Record<string, string>) {
  const folder = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

async function load(process_df: object, files: Record<string, string> = OBEYING, settings = {}) {
  const processors = await loadProcessors(settingsFrom({ process_df, ...settings }, folderWith(files)));
  onTestFinished(() => processors.close());
  return processors;
}

async function obeying(entry = {}, settings = {}) {
  const processors = await load({ phase_2: [{ class: 'obey.Obey', ...entry }] }, OBEYING, settings);
  return (code: string, ...more: string[]) => processors.run(2, sectionsOf(code, ...more), DOCUMENT);
}

describe('loading', () => {
  it('takes TypeScript of any kind in a CommonJS folder, CommonJS files and npm packages, in order', async () => {
    const appending = (mark: string) =>
      `{ process(rows) { return rows.map((row) => ({ ...row, value: row.value + '${mark}' })); } }`;
    const processors = await load(
      {
        phase_2: [
          { class: 'typed.Typed', params: { n: 2 }, extra: '!' },
          { class: 'old.Old' },
          { class: '@acme/steps.Packed' },
        ],
      },
      {
        'package.json': '{ "type": "commonjs" }',
        'processors/mark.ts': 'export enum Mark { Star = "*" }',
        'processors/typed.ts': `import { Mark } from './mark';
          import { Row } from 'pagelake';
          export class Typed {
            constructor(private config: any, private column: string) {}
            async process(rows: Row[]) {
              for (const row of rows) row[this.column] += Mark.Star.repeat(this.config.params.n) + this.config.extra;
              return rows;
            }
          }`,
        'processors/old.js': `exports.Old = class ${appending('c')}`,
        'node_modules/@acme/steps/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
        'node_modules/@acme/steps/main.js': `export class Packed ${appending('p')}`,
      },
    );
    expect((await processors.run(2, sectionsOf('x'), DOCUMENT)).rows).toMatchObject([{ value: 'x**!cp' }]);
  });

  it.each([
    [{ class: 'spliter.DocSplitter' }, /nearest built-in is splitter\.DocSplitter/],
    [{ class: 'obey.Absent' }, /exports no class Absent\. It exports: Obey/],
    [{ class: 'splitter.DocSplitter', params: { max_word: 5 } }, /"max_word"\. Did you mean "max_words"/],
    [{ class: 'splitter.DocSplitter', params: { max_words: 'many' } }, /params\.max_words: must be a whole number/],
    [{ class: 'obey.Obey', columns: [{ name: 'n', type: 'decimal' }] }, /columns\[0\]\.type: is "decimal"/],
    [{ class: 'obey.Obey', columns: [{ name: 'Kind', type: 'string' }] }, /clashes with "kind"/],
    [
      { class: 'obey.Obey', tables: [{ name: 'pdf_source', columns: [{ name: 'n', type: 'long' }] }] },
      /pagelake's tables/,
    ],
    [{ class: 'couchdb.TaxaWriter', params: { url: 'couchdb://127.0.0.1/taxa' } }, /reads the table "taxa"/],
  ])('refuses %j and names the entry', async (entry, problem) => {
    const error = await load({ phase_2: [{ class: 'obey.Obey' }, entry] }).catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: 'usage', message: expect.stringContaining(`phase_2[1] (${entry.class})`) });
    expect(error.message).toMatch(problem);
  });
});

describe('running', () => {
  it('builds a processor once, places the rows that it adds and leaves no gap in paragraph_number', async () => {
    const run = await obeying();
    await run('return rows');
    const { rows } = await run('return [rows[2], { value: "call " + this.calls }]', 'dropped', 'kept');
    expect(rows).toMatchObject([
      { value: 'kept', paragraph_number: 1, page_number: 3 },
      { value: 'call 2', paragraph_number: 2, page_number: 3, line_number: 30, file_id: 'f1', doc_id: 'd1' },
    ]);
  });

  it('gives a copied page a result_id of its own', async () => {
    const processors = await load({ phase_1: [{ class: 'obey.Obey' }] });
    const page = { result_id: 'r1', page_number: 4, extracted_text: 'return [rows[0], rows[0]]' };
    const { rows } = await processors.run(1, [page], DOCUMENT);
    expect(rows.map((row) => row.result_id)).toEqual(['r1', expect.stringMatching(/^[\da-f-]{36}$/)]);
  });

  it('returns own tables, also when empty, with values that survive JSON', async () => {
    const columns = [
      { name: 'at', type: 'timestamp' },
      { name: 'raw', type: 'binary' },
      { name: 'n', type: 'bigint' },
    ];
    const run = await obeying({ tables: [{ name: 'own', columns }] });
    expect((await run('return rows')).tables).toMatchObject([{ name: 'own', rows: [] }]);
    const { tables } = await run(
      'context.write("own", [{ at: new Date(5), raw: Buffer.from("hi"), n: 7n }]); return rows',
    );
    expect(tables[0]!.rows).toEqual([{ file_id: 'f1', at: 5, raw: 'aGk=', n: 7 }]);
  });

  it('names the processor, the column and both types of a wrong row', async () => {
    const run = await obeying({ columns: [{ name: 'score', type: 'double' }] });
    const cases = {
      'return [{ ...rows[0], score: "high" }]': 'column "score" wants double, found string',
      'return [{ ...rows[0], score: NaN }]': 'wants double, found number NaN',
      'return [{ ...rows[0], page_number: 1.5 }]': 'column "page_number" wants integer, found number 1.5',
      'return [{ ...rows[0], value: null }]': 'column "value" wants string, found null',
      'return [{ ...rows[0], bbox: ["a"] }]': 'wants array<double>, found array of string',
      'return [{ ...rows[0], rank: 1 }]': 'the column "rank" is not declared',
      'return [7]': 'wanted an object',
      'rows.pop()': 'must return an array of rows, but gave undefined',
      'context.write("other", [])': 'the table "other" is not declared',
    };
    for (const [code, problem] of Object.entries(cases)) {
      await expect(run(code)).rejects.toThrow(problem);
      await expect(run(code)).rejects.toMatchObject({ kind: 'input', message: expect.stringContaining('obey.Obey') });
    }
  });

  it.each([
    ['throw new Error("no good")', 'failed: no good'],
    ['for (;;);', 'timed out after 3 s'],
    ['return new Promise(() => {})', 'can never be resolved'],
    ['process.exit(7)', 'exit code 7'],
    ['return new Promise(() => setTimeout(() => { throw new Error("late") }))', 'crashed: late'],
  ])('fails only the document on which it does %j', async (code, problem) => {
    const run = await obeying({}, { processor_timeout_seconds: 3 });
    const [bad, good] = await Promise.allSettled([run(code), run('return rows')]);
    expect(bad).toMatchObject({ reason: { kind: 'input', message: expect.stringContaining(problem) } });
    expect(good).toMatchObject({ value: { rows: [{ value: 'return rows' }] } });
  });

  it('redacts text beside the pages', async () => {
    const processors = await load({ phase_1: [{ class: 'obey.Obey' }, { class: 'pii.PiiFilter' }] });
    expect(await processors.redact(['By clerk@example.org', null])).toEqual(['By [EMAIL]', null]);
  });
});

describe('the redactors alone', () => {
  const OWN = `export class Heavy { constructor() { throw new Error('built'); } process() {} }
    export class Names { process() {} redact(text) { return text.replace('Doe', '[NAME]'); } }`;

  function open(...classes: string[]) {
    const process_df = { phase_1: classes.map((name) => ({ class: name })) };
    const warnings: string[] = [];
    const settings = settingsFrom({ process_df }, folderWith({ 'processors/own.mjs': OWN }));
    const redactors = openRedactors(settings, (message) => warnings.push(message));
    onTestFinished(() => redactors.close());
    return { redact: redactors.redact, warnings };
  }

  it('include a user’s own, and no other processor is built', async () => {
    expect(await open('own.Heavy', 'own.Names', 'pii.PiiFilter').redact('Doe, a@example.org')).toBe('[NAME], [EMAIL]');
    expect(await open('own.Heavy').redact('Doe')).toBe('Doe');
  });

  it('give no text, and one warning, where they cannot be loaded', async () => {
    const { redact, warnings } = open('elsewhere.Names');
    expect([await redact('Doe'), await redact('Doe')]).toEqual([null, null]);
    expect(warnings).toEqual([expect.stringContaining('elsewhere.Names')]);
  });
});

it("drops the links whose targets a user's redactor would change, in phase 2 too", async () => {
  const source = `export class Names {
    redact(text) { return text.replaceAll('jane.doe', '[NAME]'); }
    process(rows) { return rows.map((row) => ({ ...row, value: this.redact(row.value) })); }
  }`;
  const processors = await load({ phase_2: [{ class: 'names.Names' }] }, { 'processors/names.mjs': source });
  const links = ['https://example.org/staff/jane%2Edoe', 'https://example.org/'];
  const section = { value: 'Her page, our page', links, link_texts: ['Her page', 'our page'], link_starts: [0, 10] };
  const { rows } = await processors.run(2, sectionsOf(section), DOCUMENT);
  expect(rows).toMatchObject([{ links: [links[1]], link_texts: ['our page'], link_starts: [10] }]);
});
