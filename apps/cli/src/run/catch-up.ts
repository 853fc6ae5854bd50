import { codeOf } from '@pagelake/errors';
import { STAGE_NAMES } from '@pagelake/events';
import type { Bus } from '@pagelake/bus';
import { EXIT } from '../exit-status.ts';
import { note, say } from '../output/terminal.ts';
import { Pipeline } from '../pipeline.ts';
import { Stopper } from '../stopper.ts';
import { connect, type Workspace } from '../workspace.ts';
import { showProgress } from './progress.ts';
import { Session } from './session.ts';
import { exitStatusOf, summaryLines } from './summary.ts';

export const announceStop = (): void =>
  note('Stopping: finishing the current pages. Press Ctrl-C again to stop at once.');

/** Undefined while another process works on the local log. That one will do whatever is waiting. */
export function claimLocalLog(workspace: Workspace): Promise<(Bus & AsyncDisposable) | undefined> {
  return connect(workspace, { exclusive: true }).catch((error: unknown) =>
    codeOf(error) === 'log_in_use' ? undefined : Promise.reject(error),
  );
}

/** Hosts the stages until the local log has nothing left, and reports like a run. `prepare` queues the work. */
export async function catchUp(workspace: Workspace, bus: Bus, prepare: () => Promise<boolean>): Promise<number> {
  await using pipeline = await Pipeline.build(workspace, STAGE_NAMES);
  await pipeline.admit();
  if (!(await prepare())) return EXIT.done;
  const session = new Session(workspace, bus, pipeline, new Stopper().onSignals(announceStop));
  {
    using _progress = showProgress(session.ledger, { eachFile: false });
    await session.start();
    await session.finishBacklog();
  }
  const summary = await session.end();
  // No run took place, but money that was spent belongs in the runs' table.
  if (summary.input_tokens > 0) await session.record(summary, 'replay');
  say(...summaryLines(summary, workspace.settings, { scanned: false }));
  if (session.stopper.error) throw session.stopper.error;
  return exitStatusOf(summary);
}
