import { settingsFrom } from '@pagelake/config';
import { PDF_AUDIT_LOG } from '@pagelake/lake';
import { sha256 } from '@pagelake/storage';
import { expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { Ledger } from '../src/run/ledger.ts';
import { RunAudit } from '../src/run/run-audit.ts';
import { summarise } from '../src/run/summary.ts';
import { openWorkspace } from '../src/workspace.ts';

it('counts and audits every file of a run that is too long to hold whole', async () => {
  await using workspace = await openWorkspace(settingsFrom({ out: scratch() }));
  const ledger = new Ledger(true);
  const audit = new RunAudit({ workspace, ledger, id: 'run' }, ['/in']);
  const ids = Array.from({ length: 16_000 }, (_, number) => sha256(String(number)));
  const generation = Date.now();
  const result = {
    path: '/in/a.pdf',
    generation,
    status: 'completed',
    error: null,
    tally: { text_layer: 2, cost_usd: 1 },
  };
  for (const [number, id] of ids.entries()) ledger.settle(id, number < 2 ? { ...result, status: 'failed' } : result);

  // News of early files: one is mended, one is delivered twice, one is of an older pass, and one is followed.
  ledger.settle(ids[0], { ...result, generation: generation + 1 });
  ledger.settle(ids[2], result);
  ledger.settle(ids[3], { ...result, generation: generation - 1, status: 'failed' });
  ledger.discovered({ action: 'followed', file: { file_id: ids[4], generation } });
  expect(summarise(ledger, {}, undefined)).toMatchObject({
    files: { completed: 15_999, failed: 1, unfinished: 0 },
    pages: { total: 32_002 },
    cost_usd: 16_001,
    failures: [{ file_id: ids[1], earlier: false }],
  });

  await audit.record();
  const entries = await Array.fromAsync(workspace.lake.read(PDF_AUDIT_LOG.name));
  expect(entries.map((entry) => entry.run_id)).toEqual(['run', 'run', 'run']);
  expect([...new Set(entries.flatMap((entry) => entry.file_ids))].sort()).toEqual(ids.toSorted());
});
