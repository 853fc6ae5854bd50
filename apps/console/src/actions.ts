import type { DeadLetterNote } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import type { ActionRequest } from './api.ts';
import type { ConsoleActions, ConsoleHost } from './host.ts';
import { Refusal } from './http/reply.ts';
import { causeOfLetter, flawedFiles } from './views/errors.ts';
import type { Tables } from './views/tables.ts';

/** Does what a button asks, and returns what to tell the user. */
export async function act(request: ActionRequest, actor: string, tables: Tables, host: ConsoleHost): Promise<string> {
  // It writes no rows, so the console's settings do not matter.
  if (request.action === 'forget') return host.actions.forget([request.file_id], actor);
  const { settings } = host;
  const { process_df, engine = settings.engine } = await settingsToMatch(tables, host);
  // Leaving out a processor, such as the one that masks personal data, must never happen by oversight.
  const deliberate = settings.given.includes('process_df') || settings.allow_unredacted;
  if (Object.values(process_df ?? {}).flat().length > 0 && !deliberate) {
    const next = 'Start the console with the same --config as that run.';
    throw new Refusal(409, `The last run used processors that this console does not have. ${next}`);
  }
  const queued = await queue(request, actor, tables, host.actions);
  if (engine === settings.engine) return queued;
  return `${queued} This console reads scans with ${settings.engine}; the last run used ${engine}.`;
}

/** The last run's settings, if the console is about to do the work with its own. */
async function settingsToMatch(tables: Tables, { settings, bus }: ConsoleHost): Promise<Partial<Settings>> {
  if (settings.brokers.length > 0 || (await bus.flow()).profiler.members > 0) return {};
  const run = await tables.first<{ configuration: string }>(
    'SELECT configuration FROM pdf_processing_state WHERE files_processed > 0 ORDER BY run_timestamp DESC LIMIT 1',
  );
  return run ? (JSON.parse(run.configuration) as Partial<Settings>) : {};
}

async function queue(request: ActionRequest, actor: string, tables: Tables, actions: ConsoleActions): Promise<string> {
  if (request.action === 'retry_dead_letters') {
    const hasCause = (letter: DeadLetterNote): boolean => causeOfLetter(letter) === request.cause;
    return actions.retryDeadLetters(request.cause === undefined ? undefined : hasCause, actor);
  }
  const files =
    'cause' in request
      ? (await flawedFiles(tables)).filter(({ cause }) => cause === request.cause)
      : await tables.rows<{ file_id: string }>('SELECT file_id FROM pdf_source WHERE file_id = ?', [request.file_id]);
  if (files.length === 0) throw new Refusal(404, 'No file matches any more. It may have been retried already.');
  const ids = files.map(({ file_id }) => file_id);
  return actions[request.action](ids, actor);
}
