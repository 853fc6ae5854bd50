import { setTimeout as sleep } from 'node:timers/promises';
import { PagelakeError } from '@pagelake/errors';
import { STAGE_NAMES } from '@pagelake/events';
import { findAgain, recall, type Submitter } from '@pagelake/file-discovery';
import type { Session } from './session.ts';

const LOOK_EVERY_MS = 500;
/** Looks with nothing on the bus before a file counts as lost. News of it may still be on its way here. */
const IDLE_LOOKS = 3;
const STALL_LOOKS = 60;

/** Waits until every file of the run has come to rest in the tables. */
export async function follow(session: Session, submitter: Submitter): Promise<void> {
  const { ledger, pipeline, bus, stopper, workspace } = session;
  const finished = Promise.withResolvers<void>();
  ledger.onChange = (): void => {
    if (ledger.onlySinkIsLeft) pipeline?.hurry();
    if (ledger.open.size === 0) finished.resolve();
  };
  ledger.onChange();

  const resubmitted = new Set<string>();
  let last = '';
  for (let same = 0; ledger.open.size > 0 && !stopper.signal.aborted;) {
    await Promise.race([finished.promise, sleep(LOOK_EVERY_MS)]);
    const lag = ledger.open.size > 0 ? await bus.lag().catch(() => undefined) : undefined;
    if (!lag) continue;
    const now = JSON.stringify([lag, ledger.open.size]);
    same = now === last ? same + 1 : 1;
    last = now;
    const [behind, ...others] = STAGE_NAMES.filter((stage) => lag[stage] > 0);
    if (!behind && same >= IDLE_LOOKS) await recover(session, submitter, resubmitted);
    if (behind && others.length === 0 && pipeline?.runs(behind) === false && same >= IDLE_LOOKS) {
      throw new PagelakeError(
        'halt',
        'ocr_is_off',
        'Pages from an earlier run still need OCR. Run again with OCR turned on.',
      );
    }
    if (behind && !pipeline && same === STALL_LOOKS) workspace.log.warn(`Still waiting for ${behind}. Is it running?`);
  }
}

/** Files are open while the stages are idle, so their events have expired or were unreadable. Each gets another pass. */
async function recover({ ledger, workspace }: Session, submitter: Submitter, resubmitted: Set<string>): Promise<void> {
  const rows = await recall(workspace.lake, [...ledger.open.keys()]);
  for (const [id, expected] of Array.from(ledger.open)) {
    const row = rows.get(id);
    if (row && row.generation >= expected.generation && row.status !== 'processing') {
      ledger.settle(id, { ...row, tally: null });
    } else if (resubmitted.has(id) || (expected.parent_file_id && !row)) {
      const error = 'The stages are idle, but its rows did not arrive. See `pagelake dlq list`, and check --out.';
      ledger.settle(id, { ...expected, status: 'failed', error, tally: null });
    } else {
      resubmitted.add(id);
      // Of an attachment, the run may know no more than its id.
      const file = expected.parent_file_id && row ? row : expected;
      await submitter.offer(await findAgain(file, workspace), file, 'retry');
    }
  }
}
