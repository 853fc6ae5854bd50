import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@pagelake/storage';
import { PDFDocument } from 'pdf-lib';
import { expect, it, onTestFinished } from 'vitest';
import { pagelake } from './harness/cli.ts';
import { startConsoleCommand } from './harness/console.ts';
import { inboxWith } from './harness/inbox.ts';
import { tracesOf } from './harness/traces.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';

const ADDRESS = 'clerk@example.org';
const filter = (params = {}) => ({
  PAGELAKE_PROCESS_DF: JSON.stringify({ phase_1: [{ class: 'pii.PiiFilter', params }] }),
});
const REFUSED = { code: 2, stderr: expect.stringMatching(/redacted by pii\.PiiFilter.*--allow-unredacted/) };

async function letter(text: string) {
  const pdf = await PDFDocument.load(await textPdf([[`${ADDRESS} ${text}`]]), { updateMetadata: false });
  pdf.setProducer(`Printed by ${ADDRESS}`);
  return pdf.save();
}

it('redacts an existing lake whole, and lets nothing undo that by oversight', async () => {
  const { inbox, out, put, rows } = inboxWith({
    'a.pdf': await letter('wrote first.'),
    'b.pdf': await letter('wrote again.'),
  });
  const cli = (env, ...args) => pagelake([...args, '--out', out], { env });
  const traces = () => tracesOf(ADDRESS, join(out, 'tables'));
  await cli({}, 'run', inbox);
  put('c.pdf', await letter('was only profiled.'));
  await cli({}, 'run', inbox, '--profile-only', '--file-id', join(inbox, 'b.pdf'), '--file-id', join(inbox, 'c.pdf'));
  expect(await traces()).toContainEqual(expect.stringMatching(/^pdf_profile/));

  const replayed = await cli(filter(), 'replay', '--stage', 'section-parser');
  expect(replayed).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/Not redacted yet: 1 file.*--mode outdated/),
  });
  expect(await cli(filter(), 'run', '--mode', 'outdated')).toMatchObject({ code: 0 });
  expect(await cli(filter(), 'replay', '--stage', 'delta-sink')).toMatchObject({ code: 0 });
  await cli({}, 'maintain', '--retention-hours', '0');
  expect((await rows('pdf_profile')).map((row) => row.producer)).toEqual(Array(3).fill('Printed by [EMAIL]'));
  expect(await traces()).toEqual([]);

  expect(await cli({}, 'replay', '--stage', 'section-parser')).toMatchObject(REFUSED);
  expect(await cli(filter({ types: ['iban'] }), 'run', inbox)).toMatchObject(REFUSED);
  const server = await startConsoleCommand(out, filter({ action: 'flag' }));
  onTestFinished(async () => void (await server.stop()));
  const answer = await server.act({ action: 'reprocess', file_id: sha256(join(inbox, 'a.pdf')) });
  expect((await answer.json()).message).toMatch(/redacted by pii\.PiiFilter/);
  // As in a lake of release 0.1.0, only the last run's settings are left to tell.
  rmSync(join(out, 'privacy'), { recursive: true });
  expect(await cli({}, 'run', inbox)).toMatchObject(REFUSED);
  expect(await traces()).toEqual([]);

  expect(await cli({}, 'run', inbox, '--allow-unredacted')).toMatchObject({ code: 0 });
  expect(await cli({}, 'run', inbox)).toMatchObject({ code: 0 });
  // Only c.pdf was read while the requirement was lifted.
  expect((await cli(filter(), 'replay', '--stage', 'delta-sink')).stdout).toContain('Not redacted yet: 1 file');
  expect(await traces()).not.toEqual([]);
  expect((await rows('pdf_audit_log')).filter((row) => row.action === 'unredact')).toHaveLength(1);
});
