import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { ARTICLE } from '../libs/processors/test/fixtures.ts';
import { startPouchServer } from '../tools/peers/pouchdb.ts';
import { pagelake, query, start } from './harness/cli.ts';
import { rowsIn } from './harness/rows.ts';
import { needs } from './support/needs.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { scratch } from './support/scratch.ts';

const started = await needs('CouchDB runs', () => startPouchServer('keeper', 's3cret-word'));
const server = started!;
afterAll(() => started?.stop());

const address = (name: string, password = 's3cret-word') => `couchdb://keeper:${password}@${server.host}/${name}`;

async function attach(path: string, text: string) {
  const data = Buffer.from(await textPdf([[text]])).toString('base64');
  await server.admin('PUT', path, { _attachments: { scan: { content_type: 'application/pdf', data } } });
}

describe.skipIf(!started)('pagelake with CouchDB', () => {
  it('reads attachments once, watches for more, and stores no password', async () => {
    const out = scratch();
    await server.admin('PUT', '/letters');
    await attach('/letters/first', 'The first letter came by sea.');
    const first = await pagelake(['run', address('letters'), '--out', out]);
    expect(first.code).toBe(0);

    const watch = start(['run', address('letters'), '--watch', '--out', out], {
      env: { PAGELAKE_TRIGGER_INTERVAL_SECONDS: '0.2' },
    });
    try {
      await attach('/letters/second', 'The second letter came by air.');
      await expect
        .poll(() => query(out, 'SELECT doc_id, attachment_name, value FROM pdf_sections ORDER BY 1'), {
          timeout: 90_000,
          interval: 1000,
        })
        .toEqual([
          { doc_id: 'first', attachment_name: 'scan', value: 'The first letter came by sea.' },
          { doc_id: 'second', attachment_name: 'scan', value: 'The second letter came by air.' },
        ]);
    } finally {
      watch.child.kill('SIGINT');
    }
    const watched = await watch.done;
    const tables = ['pdf_source', 'pdf_processing_state', 'pdf_audit_log'];
    const rows = await query(out, tables.map((table) => `SELECT t::VARCHAR FROM ${table} t`).join(' UNION ALL '));
    expect(JSON.stringify([rows, first, watched])).not.toContain('s3cret');
    expect(await query(out, 'SELECT sum(files_processed) AS files FROM pdf_processing_state')).toEqual([{ files: 2 }]);
  });

  it('prunes the attachment of a deleted document, and none that is only of another type', async () => {
    const out = scratch();
    await server.admin('PUT', '/shelf');
    for (const id of ['kept', 'deleted']) await attach(`/shelf/${id}`, `The ${id} letter came by sea.`);
    const data = Buffer.from('A note beside the letters.').toString('base64');
    await server.admin('PUT', '/shelf/note', { _attachments: { 'note.txt': { content_type: 'text/plain', data } } });
    await pagelake(['run', address('shelf'), '--include', '*', '--out', out]);
    await server.admin('DELETE', `/shelf/deleted?rev=${(await server.admin('GET', '/shelf/deleted'))._rev}`);
    expect(await pagelake(['run', address('shelf'), '--prune', '--out', out])).toMatchObject({ code: 0 });
    expect((await rowsIn(out, 'pdf_documents')).map((row) => row.doc_id).sort()).toEqual(['kept', 'note']);
  });

  it('saves taxa with their nulls, records each outcome, and never doubles them', async () => {
    const cwd = scratch();
    const out = join(cwd, 'lake');
    writeFileSync(join(cwd, 'article.txt'), `${ARTICLE.join('\n\n')}\n\nxvii\n`);
    const run = (url: string) => {
      const phase_2 = [{ class: 'taxa.TaxaExtractor' }, { class: 'couchdb.TaxaWriter', params: { url } }];
      writeFileSync(join(cwd, 'taxa.json'), JSON.stringify({ process_df: { phase_2 } }));
      return pagelake(['run', 'article.txt', '--config', 'taxa.json', '--mode', 'reprocess_all'], { cwd });
    };
    const outcomes = () => query(out, 'SELECT success, error_message, count(*) AS taxa FROM taxa_couchdb GROUP BY ALL');

    expect(await run(address('taxa', 'wrong'))).toMatchObject({ code: 0 });
    expect(await outcomes()).toEqual([{ success: false, error_message: expect.stringContaining('401'), taxa: 2 }]);
    await run(address('taxa'));
    await run(address('taxa'));
    expect(await outcomes()).toEqual([{ success: true, error_message: null, taxa: 2 }]);

    const { rows } = await server.admin<{ rows: unknown[] }>('GET', '/taxa/_all_docs?include_docs=true');
    const doc = {
      _rev: expect.stringMatching(/^1-/),
      source: { url: null, db_name: null },
      empirical_page_number: 'xvii',
    };
    expect(rows).toMatchObject([{ doc }, { doc }]);
    expect(JSON.stringify(await query(out, 'SELECT configuration FROM pdf_processing_state'))).not.toContain('s3cret');
  });
});
