import { type SettingKey, type Settings } from '@pagelake/config';
import { kindOf, PagelakeError } from '@pagelake/errors';
import { STAGE_NAMES, type StageName } from '@pagelake/events';
import {
  agenda,
  attachmentsOf,
  eachAtOnce,
  inputsOf,
  Room,
  Submitter,
  watch,
  type Candidate,
  type Pruner,
} from '@pagelake/file-discovery';
import { usesBatches } from '@pagelake/ocr';
import type { DocumentReader } from '@pagelake/pdf';
import type { Source } from '@pagelake/sources';
import { sha256 } from '@pagelake/storage';
import { openEndpoints } from '../endpoints.ts';
import { note, say, toJson } from '../output/terminal.ts';
import { Pipeline } from '../pipeline.ts';
import { announceStop } from '../run/catch-up.ts';
import { follow } from '../run/follow.ts';
import { passedOverIn } from '../run/passed-over.ts';
import { showProgress } from '../run/progress.ts';
import { prunerFor } from '../run/pruning.ts';
import { RunAudit } from '../run/run-audit.ts';
import { fileLimitOf, sourceOf, sourceToWatch } from '../run/scope.ts';
import { Session } from '../run/session.ts';
import { exitStatusOf, summaryLines, type Summary } from '../run/summary.ts';
import { Stopper } from '../stopper.ts';
import { connect, onKafka, openWorkspace } from '../workspace.ts';

export interface RunOptions {
  watch?: boolean;
  submitOnly?: boolean;
  json?: boolean;
}

/** Settings that act where the stages run, and cannot travel with a file. */
const SERVICES_OWN: SettingKey[] = [
  'engine',
  'local_engine',
  'lang',
  'password',
  'text_encoding',
  'claude_batch',
  'max_cost',
  'allow_unredacted',
];

export async function run(
  inputs: string[],
  settings: Settings,
  options: RunOptions,
  reader: DocumentReader,
): Promise<number> {
  const { watch: watching = false, submitOnly = false } = options;
  if (submitOnly) checkSubmitOnly(settings);
  await using workspace = await openWorkspace(settings);
  const source = await (watching ? sourceToWatch : sourceOf)(inputs, workspace);
  const pruner = prunerFor(inputs, workspace);
  await using pipeline = submitOnly ? undefined : await Pipeline.build(workspace, stagesFor(settings), reader);
  await using bus = await connect(workspace, { exclusive: true });

  const stopper = new Stopper().onSignals(announceStop);
  const session = new Session(workspace, bus, pipeline, stopper);
  const audit = new RunAudit(session, inputs);
  using endpoints = await openEndpoints(workspace, stopper.signal);
  {
    using _progress = showProgress(session.ledger, { eachFile: watching });
    await Promise.race([session.start(), stopper.stopped]);
    endpoints.ready(bus, STAGE_NAMES);
    if (pipeline && session.hasBacklog)
      note("An earlier run left work unfinished. That work continues with this run's settings.");
    if (pipeline && settings.claude_batch) note(batchNotice(settings));
    // Recorded now as well, since a watch may go on for months and end in a kill.
    await (
      watching && source
        ? audit.record().then(() => keepWatching(session, source, inputs, pruner))
        : processOnce(session, source)
    ).catch(stopper.fail);
  }
  if (kindOf(stopper.error) === 'usage' && session.ledger.results.size + session.ledger.open.size === 0) {
    throw stopper.error;
  }

  // After the new files, so that the sections of one that was moved are never missing. A refusal stops nothing else.
  const prunes = pruner && !watching && !stopper.signal.aborted;
  const refusal = prunes ? await pruner.once().catch((error: unknown) => error) : undefined;

  const summary = await session.end({ stopIsNormal: watching });
  if (pruner) summary.files.pruned = pruner.count;
  const passedOver = passedOverIn(source);
  if (passedOver.length > 0) summary.passed_over = passedOver;
  // What stopped the run, such as a full disk, may also keep it from being recorded.
  await record(session, summary, audit).catch((error: unknown) => (stopper.error ??= error));
  await pipeline?.stop();
  say(...(options.json ? [toJson(summary, 2)] : summaryLines(summary, settings)));
  if (stopper.error ?? refusal) throw stopper.error ?? refusal;
  return exitStatusOf(summary);
}

async function processOnce(session: Session, source: Source | undefined): Promise<void> {
  const { workspace, patience, stopper } = session;
  const submitter = submitterOf(session, fileLimitOf(workspace.settings));
  const offer = async ({ file, known }: Candidate): Promise<void> => {
    const before = known.get(sha256(file.path));
    const after = await submitter.offer(file, before);
    if (!after || after.generation !== before?.generation || after.status === 'processing') return;
    for await (const attachment of attachmentsOf(file, { ...workspace, known }))
      await offer({ file: attachment, known });
  };
  const room = new Room(() => patience.run(session.lagToHeed, stopper.signal), stopper.signal);
  const files = agenda({ ...workspace, source, onUnchanged: session.ledger.left });
  await eachAtOnce(room.admitting(files), workspace.settings.batch_size, offer, stopper.signal);
  await follow(session, submitter);
  await session.finishBacklog();
}

function keepWatching(session: Session, source: Source, given: string[], pruner?: Pruner): Promise<void> {
  const { workspace, bus, lagToHeed, patience, stopper } = session;
  note('Watching for files. Press Ctrl-C to stop.');
  const submitter = submitterOf(session, workspace.settings.max_docs_per_run);
  const inputs = inputsOf(given, workspace.settings);
  return watch({ ...workspace, inputs, bus, lagToHeed, source, submitter, pruner, patience, signal: stopper.signal });
}

function submitterOf(session: Session, limit: number | undefined): Submitter {
  const { workspace, id, pipeline, publish, ledger, patience, stopper } = session;
  const patiently = <T>(work: () => Promise<T>): Promise<T> => patience.run(work, stopper.signal);
  const onOutcome = ledger.discovered;
  return new Submitter({ ...workspace, runId: id, limit, remote: !pipeline, publish, patiently, onOutcome });
}

/** A run that reads no scans must not read those that an earlier run left either, as it may have another engine. */
function stagesFor(settings: Settings): StageName[] {
  const withoutOcr = !onKafka(settings) && (settings.ocr === 'never' || settings.profile_only);
  return STAGE_NAMES.filter((name) => !(withoutOcr && name === 'claude-ocr'));
}

async function record(session: Session, summary: Summary, audit: RunAudit): Promise<void> {
  await Promise.all([session.record(summary, session.workspace.settings.processing_mode), audit.record(summary.files)]);
  await session.bus.prune();
}

function batchNotice(settings: Settings): string {
  return usesBatches(settings)
    ? 'Scanned pages go to Claude in batches, which can take up to a day. You can stop with Ctrl-C and run again later.'
    : '--claude-batch has no effect without --engine claude.';
}

function checkSubmitOnly(settings: Settings): void {
  if (!onKafka(settings)) {
    throw new PagelakeError('usage', 'bad_settings', '--submit-only needs --brokers: the services run on Kafka.');
  }
  const idle = SERVICES_OWN.filter((key) => settings.given.includes(key));
  if (idle.length > 0) note(`With --submit-only, the services use their own ${idle.join(', ')}, not this command's.`);
}
