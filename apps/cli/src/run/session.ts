import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '@pagelake/bus';
import { publicSettings } from '@pagelake/config';
import { messageOf } from '@pagelake/errors';
import { isIdle, STAGE_NAMES, type Message, type StageName } from '@pagelake/events';
import { PDF_PROCESSING_STATE } from '@pagelake/lake';
import { Patience } from '@pagelake/stage';
import type { Pipeline } from '../pipeline.ts';
import type { Stopper } from '../stopper.ts';
import { onKafka, type Workspace } from '../workspace.ts';
import { Ledger } from './ledger.ts';
import { spendHere, summarise, type Summary } from './summary.ts';

/** After an error, files that do not need the paused stage get this long to finish. */
const GRACE_MS = 5000;
/** The longest wait for finished work to reach the tables when a run ends. */
const LAST_WRITES_MS = 30_000;

/** One stretch of work on the bus, from starting the stages to the row that records it. */
export class Session {
  readonly id = randomUUID();
  readonly startedAt = Date.now();
  readonly workspace: Workspace;
  readonly bus: Bus;
  readonly stopper: Stopper;
  readonly ledger: Ledger;
  readonly patience: Patience;
  /** Undefined when the stages run elsewhere. */
  readonly pipeline: Pipeline | undefined;
  #hadBacklog = false;

  constructor(workspace: Workspace, bus: Bus, pipeline: Pipeline | undefined, stopper: Stopper) {
    this.workspace = workspace;
    this.bus = bus;
    this.pipeline = pipeline;
    this.stopper = stopper;
    this.ledger = new Ledger(pipeline !== undefined);
    this.patience = new Patience('file-discovery', workspace.log, stopper.fail);
  }

  async start(): Promise<void> {
    const { bus, pipeline, stopper, ledger } = this;
    const lag = await bus.lag();
    this.#hadBacklog = !isIdle(lag);
    const listening = bus.tail('files.stored', ledger.stored).then(({ ended }) => void ended.catch(stopper.fail));
    // A backlog gives results at once, and none may be missed.
    if (this.#hadBacklog) await listening;
    const hooks = { onHalt: stopper.fail, onCrash: stopper.fail, onPublished: ledger.published };
    if (pipeline && lag['delta-sink'] > 0 && !onKafka(this.workspace.settings)) {
      // Discovery reads the tables, so they must first learn what an interrupted run had submitted.
      await pipeline.start(bus, hooks, ['delta-sink']);
      await pipeline.idle(bus, ['delta-sink'], stopper.signal);
    }
    await Promise.all([listening, pipeline?.start(bus, hooks)]);
  }

  readonly publish = async (messages: readonly Message[]): Promise<void> => {
    await this.bus.publish(messages);
    messages.forEach(this.ledger.published);
  };

  /** Without the stages that this run leaves off, whose lag would never shrink. */
  readonly lagToHeed = async (): Promise<Partial<Record<StageName, number>>> => {
    const lag = await this.bus.lag();
    const heeded = STAGE_NAMES.filter((name) => this.pipeline?.runs(name) ?? true);
    return Object.fromEntries(heeded.map((name) => [name, lag[name]]));
  };

  get hasBacklog(): boolean {
    return this.#hadBacklog;
  }

  /** Finishes what earlier runs, a replay or a retry left on the bus. */
  async finishBacklog(): Promise<void> {
    if (!this.pipeline || !this.#hadBacklog) return;
    await this.pipeline.idle(this.bus, STAGE_NAMES.slice(0, -1), this.stopper.signal);
    this.pipeline.hurry();
    await this.pipeline.idle(this.bus, STAGE_NAMES, this.stopper.signal);
  }

  /** `stopIsNormal` is for a run that only a signal can end. */
  async end({ stopIsNormal = false } = {}): Promise<Summary> {
    const { bus, pipeline, stopper } = this;
    pipeline?.hurry();
    if (pipeline && stopper.signal.aborted) {
      if (stopper.error) await pipeline.idle(bus, STAGE_NAMES, AbortSignal.timeout(GRACE_MS));
      await pipeline.stop(['profiler', 'page-renderer', 'claude-ocr']);
      await pipeline.idle(bus, STAGE_NAMES, AbortSignal.timeout(LAST_WRITES_MS));
    }
    const interrupted = stopper.signal.aborted && !stopIsNormal ? 'Interrupted.' : null;
    const stopped = stopper.error ? messageOf(stopper.error) : interrupted;
    const run = { run_id: this.id, duration_seconds: (Date.now() - this.startedAt) / 1000, stopped };
    return summarise(this.ledger, run, pipeline && (await spendHere()));
  }

  /** Sends the run's row to the sink, and waits until it can be read. */
  async record(summary: Summary, mode: string): Promise<void> {
    const { files, pages, duration_seconds, input_tokens, output_tokens, cost_usd } = summary;
    const { settings, lake } = this.workspace;
    const event = {
      run_id: this.id,
      started_at: this.startedAt,
      processing_mode: mode,
      files_processed: files.completed + files.partial + files.failed,
      files_succeeded: files.completed,
      files_failed: files.partial + files.failed,
      total_pages_processed: pages.total,
      duration_seconds,
      input_tokens,
      output_tokens,
      cost_usd,
      configuration: publicSettings(settings),
    };
    await this.bus.publish([{ topic: 'runs.finished', event }]);
    if (!this.pipeline && this.stopper.signal.aborted) return;
    const row = { columns: ['run_id'], keys: [this.id] };
    for (let wait = 10, waited = 0; waited < LAST_WRITES_MS; waited += wait, wait = Math.min(wait * 1.5, 500)) {
      await sleep(wait);
      if (this.pipeline?.halted.has('delta-sink')) return;
      if ((await Array.fromAsync(lake.read(PDF_PROCESSING_STATE.name, row))).length > 0) return;
    }
  }
}
