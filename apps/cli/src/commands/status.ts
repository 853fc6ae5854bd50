import type { Bus } from '@pagelake/bus';
import { openBatches, type OpenBatch } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { isIdle } from '@pagelake/events';
import { busOf, requireLeaders, storesOf } from '../dependencies.ts';
import { EXIT } from '../exit-status.ts';
import { freshnessLines } from '../freshness.ts';
import { requireTables } from '../open-lake.ts';
import { tableLines } from '../output/table.ts';
import { oneLine, say, toJson } from '../output/terminal.ts';
import { counted, shortPath } from '../output/words.ts';
import { reportOnFiles, type FilesReport } from '../status/files.ts';
import { Inquiry } from '../status/inquiry.ts';
import { connect, onKafka, openWorkspace } from '../workspace.ts';

/** Shows what it can. A part whose source does not answer is left out, or null in JSON, and the exit status is 1. */
export async function status(settings: Settings, options: { json?: boolean }): Promise<number> {
  await using workspace = await openWorkspace(settings);
  const inquiry = new Inquiry();
  const [store] = storesOf(workspace);
  const opening = connect(workspace, { glance: true });
  // A bus that is still opening ends with the process.
  let opened: Bus | undefined;
  const askBus = <T>(question: (bus: Bus) => Promise<T>): Promise<T | undefined> =>
    inquiry.ask(
      busOf(settings).title,
      opening.then((bus) => question((opened = bus))),
    );
  await using _ = { [Symbol.asyncDispose]: async () => opened?.close() };

  const [report, batches, lag, letters] = await Promise.all([
    inquiry.whileAnswering(store, reportOnFiles(workspace)),
    inquiry.whileAnswering(store, openBatches(workspace.state)),
    askBus((bus) => bus.lag()),
    askBus((bus) => bus.deadLetters()),
    askBus(requireLeaders),
    askBus((bus) => bus.checkSchemas()),
    // Only once the store has answered, so that its silence is not blamed on the bus.
    inquiry
      .ask(
        store.title,
        store.ask().then(() => true),
      )
      .then((isUp) => (isUp ? askBus((bus) => bus.checkLake()) : null)),
  ]);
  const { problems } = inquiry;
  if (report?.inbox === null && lag && isIdle(lag) && !onKafka(settings)) await requireTables(workspace.lake, settings);

  if (options.json) {
    const { files = null, inbox = null, errors = null, freshness } = report ?? {};
    const dead_letters = letters?.length ?? null;
    say(
      toJson(
        {
          files,
          inbox,
          lag: lag ?? null,
          dead_letters,
          open_batches: batches ?? null,
          recent_errors: errors,
          ...freshness,
          problems,
        },
        2,
      ),
    );
  } else {
    const parts = [
      report ? pairs(['status', 'files'], report.files) : ['Files: unknown'],
      typeof report?.inbox === 'number' ? [`Waiting in the inbox: ${counted(report.inbox, 'file')}`] : [],
      lag ? pairs(['stage', 'lag'], lag) : ['Lag: unknown'],
      report ? freshnessLines(report.freshness).slice(1) : [],
      batchLines(batches ?? []),
      letters?.length ? [`${counted(letters.length, 'dead letter')}: see pagelake dlq list`] : [],
      letters ? [] : ['Dead letters: unknown'],
      errorLines(report?.errors ?? []),
      problems.map((problem) => `Problem: ${oneLine(problem)}`),
    ];
    say(...parts.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines)));
  }
  return problems.length > 0 ? EXIT.stopped : EXIT.done;
}

function pairs(names: [string, string], counts: Record<string, number>): string[] {
  const rows = Object.entries(counts).map(([name, count]) => ({ [names[0]]: name, [names[1]]: count }));
  return tableLines(names, rows);
}

function batchLines(batches: OpenBatch[]): string[] {
  const lines = batches.map(
    ({ id, requests, submitted_at }) =>
      `  ${submitted_at.slice(0, 19)}Z  ${id ?? '(not confirmed yet)'}  ${counted(requests, 'page')}`,
  );
  return lines.length > 0 ? ['Open batches at Claude:', ...lines] : [];
}

function errorLines(errors: FilesReport['errors']): string[] {
  const lines = errors.map(
    ({ at, status, file_path, error }) =>
      `  ${at.slice(0, 19)}Z  ${status.padEnd(7)}  ${oneLine(shortPath(file_path))}: ${oneLine(error)}`,
  );
  return lines.length > 0 ? ['Recent errors:', ...lines] : [];
}
