import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { loadSettings, publicSettings, settingsFrom } from '../src/index.ts';

function load(content, sources = {}) {
  const file = join(scratch(), 'settings.yaml');
  writeFileSync(file, content);
  return loadSettings({ file, env: {}, ...sources });
}

it('lets flags beat variables, and variables the file', async () => {
  const settings = await load('batch_size: 1\nmax_retries: 1\nimage_dpi: 100\n', {
    env: { PAGELAKE_BATCH_SIZE: '2', PAGELAKE_MAX_RETRIES: '2' },
    flags: { batch_size: { value: '3', flag: '--batch-size' } },
  });
  expect(settings).toMatchObject({ batch_size: 3, max_retries: 2, image_dpi: 100, trim_to_pages: 10 });
});

const text = 'batch_size: "7"\nstore_file_content: yes\npassword: 0123\nlang: fra # é\nmax_pages_per_pdf:\n';
it.each([
  ['as UTF-8', text],
  ['with a byte-order mark', `\ufeff${text}`],
  ['with CRLF', text.replaceAll('\n', '\r\n')],
  ['as UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['as Windows-1252', Buffer.from(text, 'latin1')],
  ['as JSON', '{\n\t"batch_size": 7, "store_file_content": true, "password": "0123", "lang": "fra"\n}'],
])('reads a file saved %s', async (_, content) => {
  const settings = await load(content);
  expect(settings).toMatchObject({ batch_size: 7, store_file_content: true, password: '0123', lang: 'fra' });
  expect(settings.max_pages_per_pdf).toBeUndefined();
});

it.each([
  ['lang: eng\nbatch_sise: 4\n', /line 2: unknown setting "batch_sise". Did you mean "batch_size"\?/],
  ['\n\nbatch_size: many\n', /line 3: batch_size must be a whole number, not "many"/],
  ['ocr: sometimes\n', /line 1: ocr must be one of auto, hard, always, never/],
  ['process_df:\n  phase1: []\n', /line 2: unknown setting "process_df.phase1". Did you mean "phase_1"/],
  ['lang: eng\nlang: fra\n', /line 2: .*unique/],
  ['- a list\n', /line 1: expected lines of the form/],
  ['```yaml\nlang: eng\n```\n', /line 1: .*code fence/],
  ['```json\n{ "lang": "eng" }\n```\n', /line 1: .*code fence/],
  ['ocr: never\nlang:\xa0eng\nbatch_size: 1\n', /line 2: .*no-break space/],
  ['process_df:\n\xa0\xa0phase_2: []\n', /line 2: .*no-break space/],
  ['ocr: never\xa0\n', /line 1: .*no-break space/],
  ['batch_size:7\nlang: eng\n', /line 1: a space must follow the colon/],
  ['// mine\n{ "lang": "eng" }\n', /line 1: a comment must start with #/],
  ['include:\n  - *.txt\n', /line 2: .*starts with \* must be in quotes/],
  ['password: !abc\n', /line 1: .*starts with ! must be in quotes/],
  ['out: “./lake”\n', /line 1: .*curly quotes/],
  ['out: "C:\\data"\n', /line 1: .*single quotes/],
  ['out: "C:\\new"\n', /line 1: .*single quotes/],
  ['text_encoding: klingon\n', /line 1: text_encoding must name a code page/],
  [Buffer.from('lang: eng\nout: \xce\xc4\xbc\xfe\n', 'latin1'), /line 2: this value is not UTF-8/],
])('names the line and the cause for %j', async (content, message) => {
  await expect(load(content)).rejects.toMatchObject({ kind: 'usage', message: expect.stringMatching(message) });
});

it('passes over comments in any code page, and warns of a value that it takes for Windows-1252', async () => {
  const warnings = [];
  const content = Buffer.from('# \xce\xc4\xbc\xfe\nout: entr\xe9e\n', 'latin1');
  expect(await load(content, { warn: (line) => warnings.push(line) })).toMatchObject({ out: 'entrée' });
  expect(warnings).toEqual([expect.stringMatching(/line 2: .*read as Windows-1252/)]);
});

it('reads values as their writer meant them', async () => {
  const prompt = 'claude_prompt: |\n  ```\n  a:b\xa0\n  ```\n';
  const settings = await load(`out: ~/lake\ncouchdb_doc_ids: [007, 1.10]\njob_timeout_seconds: 999999999\n${prompt}`);
  expect(settings).toMatchObject({
    out: `${homedir()}/lake`,
    couchdb_doc_ids: ['007', '1.10'],
    claude_prompt: '```\na:b\xa0\n```\n',
  });
  expect(settings.job_timeout_seconds * 1000).toBeLessThan(2 ** 31);
});

it('names the variable that is wrong, and only warns of one that is unknown', async () => {
  await expect(loadSettings({ env: { PAGELAKE_BATCH_SIZE: '0' } })).rejects.toThrow(/^PAGELAKE_BATCH_SIZE: /);
  const warnings = [];
  await loadSettings({ env: { PAGELAKE_BROKER: 'x' }, warn: (line) => warnings.push(line) });
  expect(warnings).toEqual(['PAGELAKE_BROKER is not a setting. Did you mean PAGELAKE_BROKERS?']);
});

it('takes lists and JSON from variables', async () => {
  const env = { PAGELAKE_INCLUDE: '*.{txt,md}, *.pdf', PAGELAKE_PROCESS_DF: '{"phase_2": [{"class": "a.B"}]}' };
  expect(await loadSettings({ env })).toMatchObject({
    include: ['*.{txt,md}', '*.pdf'],
    process_df: { phase_1: [], phase_2: [{ class: 'a.B' }] },
  });
});

it('keeps secrets out of the settings that are stored', () => {
  const stored = publicSettings(
    settingsFrom({
      password: 'hunter2',
      source_volume_path: 'couchdb://admin:a/b@ hunter2@localhost/db',
      process_df: { phase_2: [{ class: 'a.B', params: { api_key: 'hunter2', size: 5 } }] },
    }),
  );
  expect(stored).not.toContain('hunter2');
  expect(JSON.parse(stored)).toMatchObject({ source_volume_path: 'couchdb://localhost/db', claude_max_tokens: 4096 });
});

it('takes named values in any letter case, and leaves other text as it is', async () => {
  const settings = await load('ocr: NEVER\nformats: [PDF, Office]\nprune: True\npassword: Secret\n', {
    env: { PAGELAKE_KAFKA_SASL_MECHANISM: 'SCRAM-SHA-512' },
    flags: { engine: { value: 'Claude', flag: '--engine' } },
  });
  expect(settings).toMatchObject({
    ocr: 'never',
    formats: ['pdf', 'office'],
    prune: true,
    password: 'Secret',
    kafka_sasl_mechanism: 'scram-sha-512',
    engine: 'claude',
  });
});
