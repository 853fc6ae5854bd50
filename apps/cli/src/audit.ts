import { randomUUID } from 'node:crypto';
import { hostname, userInfo } from 'node:os';
import { PDF_AUDIT_LOG, type Lake } from '@pagelake/lake';

export interface AuditEntry {
  action: 'run' | 'replay' | 'retry' | 'discard' | 'reprocess' | 'cleanup' | 'forget' | 'prune' | 'unredact';
  details: Record<string, unknown>;
  fileIds: Iterable<string>;
  /** By default the user and machine that run the command. */
  actor?: string;
  /** A second entry for a run takes the place of its first. */
  runId?: string;
  /** Numbers the further entries of a run with many files. */
  part?: number;
}

/** Written straight to the table, so that the record exists even while the stages are stopped. */
export async function audit(lake: Lake, { action, details, fileIds, actor, runId, part }: AuditEntry): Promise<void> {
  const row = {
    audit_id: runId && !part ? runId : randomUUID(),
    event_timestamp: Date.now(),
    actor: actor ?? `${userName()}@${hostname()}`,
    action,
    details: JSON.stringify(details),
    file_ids: [...new Set(fileIds)],
    run_id: runId ?? null,
  };
  await lake.ensure(PDF_AUDIT_LOG);
  await lake.replace(PDF_AUDIT_LOG.name, [{ key: row.audit_id, rows: [row] }]);
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid-${process.getuid?.()}`;
  }
}
