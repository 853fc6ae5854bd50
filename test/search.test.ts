import { globSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fetchEmbeddingModel } from '../tools/peers/embedding-model.ts';
import { CLI } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { needs } from './support/needs.ts';

const models = await needs('chunks, search and mcp', fetchEmbeddingModel);

const HANDBOOK = `# Handbook

## Absence

An employee who is ill must tell clerk@example.org before nine.

## Travel

The company pays for train tickets and hotel rooms.
\f
## Rates

| City | Per night |
| --- | --- |
| Oslo | 1,200.50 |
`;

describe.skipIf(!models)('a lake that gets chunks by a replay', () => {
  const lake = inboxWith({ 'handbook.md': HANDBOOK, 'garden.md': '# Garden\n\nTomatoes need sun and water.\n' });
  const config = ['--config', join(lake.root, 'settings.json')];
  const client = new Client({ name: 'test', version: '1.0.0' });
  const vectorFiles = () => globSync(join(lake.out, 'cache/v1/embeddings/*/*/*'));
  const tool = async (name, args) => {
    const { content, isError } = await client.callTool({ name, arguments: args });
    return isError ? { error: content[0].text } : JSON.parse(content[0].text);
  };
  let sections, unasked, replayed;

  beforeAll(async () => {
    const settings = { model_location: models, process_df: { phase_2: [{ class: 'pii.PiiFilter' }] } };
    writeFileSync(config[1], JSON.stringify(settings));
    await lake.run('--include', '*.md', ...config);
    sections = await lake.rows('pdf_sections', 'value');
    unasked = await lake.rows('pdf_chunks');
    writeFileSync(config[1], JSON.stringify({ ...settings, chunks: { embedding_model: 'Xenova/all-MiniLM-L6-v2' } }));
    replayed = await lake.cli('replay', '--stage', 'section-parser', ...config);
    const args = [CLI, 'mcp', '--out', lake.out, ...config];
    await client.connect(new StdioClientTransport({ command: process.execPath, args, env: process.env }));
  });
  afterAll(() => client.close());

  it('has redacted chunks with embeddings, and the same sections', async () => {
    expect(unasked).toEqual([]);
    expect(replayed).toMatchObject({ code: 0 });
    const chunks = await lake.rows('pdf_chunks', 'text');
    expect(chunks.map(({ section_path }) => section_path.at(-1)).sort()).toEqual([
      'Absence',
      'Garden',
      'Rates',
      'Travel',
    ]);
    expect(JSON.stringify(chunks)).not.toContain('clerk@');
    for (const { embedding } of chunks) {
      expect(embedding).toHaveLength(384);
      expect(Math.hypot(...embedding)).toBeCloseTo(1, 3);
    }
    expect((await lake.rows('pdf_sections', 'value')).map(({ value }) => value)).toEqual(
      sections.map(({ value }) => value),
    );
  });

  it('finds by meaning what shares no word with the question', async () => {
    const query = 'feeling sick today';
    expect((await tool('search', { query, match: 'ranked' })).hits).toEqual([]);
    const { stdout } = await lake.cli('search', query, '--match', 'semantic', '--limit', '1', ...config);
    expect(stdout).toMatch(/^1\. .*handbook\.md, page 1: Handbook > Absence\n +.*who is ill/);
  });

  it('serves read-only tools to an MCP client', async () => {
    const { tools } = await client.listTools();
    expect(tools.filter(({ annotations }) => annotations.readOnlyHint).map(({ name }) => name)).toEqual([
      'search',
      'list_documents',
      'get_outline',
      'get_sections',
      'get_table',
    ]);
    const found = await tool('search', { query: 'cost of a hotel in Norway', kinds: ['table'], pages: '2-' });
    expect(found).toMatchObject({ match: 'hybrid', hits: [{ page_number: 2, text: expect.stringContaining('Oslo') }] });
    const file = found.hits[0].file_id;
    expect((await tool('list_documents', { name: 'HAND' })).items).toMatchObject([
      { file_id: file, title: 'Handbook' },
    ]);
    const { items } = await tool('get_outline', { file: 'handbook.md' });
    expect(items.map(({ text }) => text)).toEqual(['Handbook', 'Absence', 'Travel', 'Rates', '| City | Per night |']);
    expect((await tool('get_sections', { file, pages: 2 })).items.map(({ kind }) => kind)).toEqual([
      'heading',
      'table',
    ]);
    const table = await tool('get_table', { file, paragraph_number: items.at(-1).paragraph_number });
    expect(table.items[1].cells).toMatchObject([{ text: 'Oslo' }, { number: 1200.5 }]);

    expect((await tool('get_table', { file, paragraph_number: 1 })).error).toMatch(/not a table/);
    expect((await tool('get_outline', { file: '*.md' })).error).toMatch(/several documents/);
    expect((await tool('get_sections', { file, pages: '9-2' })).error).toMatch(/not a page/);
  });

  it('keeps its ids and vectors in another replay', async () => {
    const state = async () => ({
      chunks: (await lake.rows('pdf_chunks', 'text')).map(({ chunk_id, embedding }) => [chunk_id, embedding]),
      written: vectorFiles().map((path) => statSync(path).mtimeMs),
    });
    const before = await state();
    expect(before.written).toHaveLength(2);
    expect(await lake.cli('replay', '--stage', 'section-parser', ...config)).toMatchObject({ code: 0 });
    expect(await state()).toEqual(before);
  });

  it('loses the chunks and vectors of a forgotten file', async () => {
    expect(await lake.cli('forget', join(lake.inbox, 'handbook.md'), ...config)).toMatchObject({ code: 0 });
    expect(vectorFiles().map((path) => readFileSync(path, 'utf8').trim().split('\n').length)).toEqual([1]);
    expect((await tool('search', { query: 'hotel' })).hits).toMatchObject([{ file_name: 'garden.md' }]);
  });
});
