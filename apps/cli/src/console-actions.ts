import { randomUUID } from 'node:crypto';
import type { Bus } from '@pagelake/bus';
import type { ConsoleActions } from '@pagelake/console';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { STAGE_NAMES } from '@pagelake/events';
import { findAgain, recall, Submitter } from '@pagelake/file-discovery';
import { select } from '@pagelake/forget';
import { audit } from './audit.ts';
import { sendBack } from './commands/dlq.ts';
import { forgetAudited, remainsOf } from './commands/forget.ts';
import { counted } from './output/words.ts';
import { Pipeline } from './pipeline.ts';
import { RedactionGuard } from './redaction/guard.ts';
import { claimLocalLog } from './run/catch-up.ts';
import { Session } from './run/session.ts';
import { Stopper } from './stopper.ts';
import { onKafka, type Workspace } from './workspace.ts';

/** The console's buttons. They queue work on the bus. On the local log, the console does it unless a run is at it. */
export function consoleActions(workspace: Workspace, bus: Bus, closing: AbortSignal): ConsoleActions & AsyncDisposable {
  const { lake, settings, log } = workspace;
  let working = Promise.resolve();
  const wake = (): void => {
    if (onKafka(settings)) return;
    working = working.then(() => workOff(workspace, closing)).catch((error: unknown) => log.error(messageOf(error)));
  };

  /** Work that the console would do itself is refused before it is queued, if it lacks the lake's redactors. */
  async function admit(): Promise<void> {
    if (onKafka(settings) || (await bus.flow()).profiler.members > 0) return;
    await new RedactionGuard(workspace, STAGE_NAMES).admit();
  }

  async function submit(action: 'retry' | 'reprocess', fileIds: string[], actor: string): Promise<string> {
    const known = await recall(lake, fileIds);
    if (known.size === 0) throw new PagelakeError('usage', 'unknown_file', 'There is no such file.');
    await admit();
    const runId = randomUUID();
    const submitter = new Submitter({ ...workspace, runId, remote: true, publish: (events) => bus.publish(events) });
    for (const file of known.values()) {
      await submitter.offer(await findAgain(file, workspace), file, action === 'retry' ? 'retry' : 'fresh');
    }
    await audit(lake, { action, details: { files: known.size }, fileIds: known.keys(), actor, runId });
    wake();
    return `Queued ${counted(known.size, 'file')}.`;
  }

  return {
    retry: (fileIds, actor) => submit('retry', fileIds, actor),
    reprocess: (fileIds, actor) => submit('reprocess', fileIds, actor),
    async forget(fileIds, actor) {
      const documents = await select(fileIds, workspace, bus);
      const erasure = await forgetAudited(documents, workspace, bus, actor);
      return [`Forgot ${counted(documents.length, 'file')}.`, ...remainsOf(erasure, settings)].join('\n');
    },
    async retryDeadLetters(chosen, actor) {
      await admit();
      const count = await sendBack(bus, lake, chosen, actor);
      wake();
      return `Sent ${counted(count, 'dead letter')} back.`;
    },
    [Symbol.asyncDispose]: () => working,
  };
}

async function workOff(workspace: Workspace, closing: AbortSignal): Promise<void> {
  await using bus = closing.aborted ? undefined : await claimLocalLog(workspace);
  if (!bus) return;
  await using pipeline = await Pipeline.build(workspace, STAGE_NAMES);
  const stopper = new Stopper();
  const stop = (): void => stopper.fail(undefined);
  closing.addEventListener('abort', stop);
  try {
    const session = new Session(workspace, bus, pipeline, stopper);
    await session.start();
    await session.finishBacklog();
    await session.end();
  } finally {
    closing.removeEventListener('abort', stop);
  }
  if (stopper.error) throw stopper.error;
}
