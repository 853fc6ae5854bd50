import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus, Subscription } from '@pagelake/bus';
import type { StageName } from '@pagelake/events';
import { skippingRemoved } from '@pagelake/forget';
import { createDocumentReader, type DocumentReader } from '@pagelake/pdf';
import { announceReplica, runStage, withRecipe, type Stage, type StageHost } from '@pagelake/stage';
import { RedactionGuard } from './redaction/guard.ts';
import { onKafka, type Workspace } from './workspace.ts';

type Hooks = Pick<StageHost, 'onHalt' | 'onPublished'> & { onCrash(error: unknown): void };

/** Each app is loaded only by a process that hosts it. */
const FACTORIES: Record<StageName, (workspace: Workspace, reader: DocumentReader) => Promise<Stage>> = {
  profiler: async (workspace, reader) => (await import('@pagelake/profiler')).createProfiler(workspace, reader),
  'page-renderer': async (workspace, reader) =>
    (await import('@pagelake/page-renderer')).createRenderer(workspace, reader),
  'claude-ocr': async (workspace) => (await import('@pagelake/claude-ocr')).createOcrStage(workspace),
  'section-parser': async (workspace, reader) =>
    (await import('@pagelake/section-parser')).createParser(workspace, reader),
  'delta-sink': async (workspace) => (await import('@pagelake/delta-sink')).createSink(workspace, workspace.lake),
};

/** The stages that this process hosts: one in a service, all in a run, none when it only submits. */
export class Pipeline implements AsyncDisposable {
  readonly #workspace: Workspace;
  readonly #reader: DocumentReader;
  readonly #redaction: RedactionGuard;
  readonly #waiting: Map<StageName, Stage>;
  readonly #running = new Map<StageName, { stage: Stage; subscription: Subscription; withdraw(): Promise<void> }>();
  /** Stages that are paused until someone acts. */
  readonly halted = new Set<StageName>();

  private constructor(workspace: Workspace, reader: DocumentReader, stages: Stage[]) {
    this.#workspace = workspace;
    this.#reader = reader;
    this.#waiting = new Map(stages.map((stage) => [stage.name, stage]));
    this.#redaction = new RedactionGuard(workspace, [...this.#waiting.keys()]);
  }

  /** Settings that a stage cannot work with throw here, before anything is written. */
  static async build(
    workspace: Workspace,
    names: readonly StageName[],
    reader = createDocumentReader(workspace.settings),
  ): Promise<Pipeline> {
    if (names.includes('profiler')) reader.warm();
    return new Pipeline(workspace, reader, await Promise.all(names.map((name) => FACTORIES[name](workspace, reader))));
  }

  /** Throws a `usage` error if this process lacks the lake's redactors. `start` does so too. */
  admit(): Promise<void> {
    return this.#redaction.admit();
  }

  /** Starts these stages, or all that have not started. */
  async start(bus: Bus, { onCrash, onHalt, onPublished }: Hooks, names = [...this.#waiting.keys()]): Promise<void> {
    await this.admit();
    const { settings, tombstones, lake } = this.#workspace;
    const isForgotten: StageHost['isForgotten'] = async (pass) => !!(await tombstones.over(pass));
    const host: StageHost = { ...this.#workspace, bus, onPublished, isForgotten };
    if (onHalt) host.onHalt = (error, stage) => (this.halted.add(stage), onHalt(error, stage));
    const starts = names.map(async (name) => {
      const stage = this.#waiting.get(name);
      if (!stage) return;
      this.#waiting.delete(name);
      const guarded = this.#redaction.around(withRecipe(stage, settings));
      const subscription = await runStage(skippingRemoved(guarded, tombstones, lake), host).catch((error: unknown) => {
        // So that another call can start it.
        this.#waiting.set(name, stage);
        throw error;
      });
      subscription.ended.catch((error: unknown) => (this.halted.add(name), onCrash(error)));
      const notice = onKafka(settings) ? announceReplica(name, this.#workspace) : undefined;
      this.#running.set(name, { stage, subscription, withdraw: async () => (await notice)?.() });
    });
    await Promise.all(starts);
  }

  runs(name: StageName): boolean {
    return this.#running.has(name);
  }

  /** Few more events are coming, so stages should stop waiting to fill their batches. */
  hurry(): void {
    for (const { stage } of this.#running.values()) stage.hurry?.();
  }

  /** Resolves when those of these stages that can work have nothing left to do, or when `signal` fires. */
  async idle(bus: Bus, names: readonly StageName[], signal: AbortSignal): Promise<void> {
    const isBusy = (lag: Record<StageName, number>): boolean =>
      names.some((name) => lag[name] > 0 && this.#running.has(name) && !this.halted.has(name));
    // A lag that cannot be read belongs to an outage, which the stages report.
    while (!signal.aborted && (await bus.lag().then(isBusy, () => true))) {
      await sleep(onKafka(this.#workspace.settings) ? 250 : 50);
    }
  }

  /** Drains and commits these stages, or all. */
  async stop(names = [...this.#running.keys()]): Promise<void> {
    const stops = names.map(async (name) => {
      const running = this.#running.get(name);
      this.#running.delete(name);
      await Promise.all([running?.subscription.stop(), running?.withdraw()]);
    });
    await Promise.all(stops);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.stop();
    await Promise.all([this.#reader.close(), ...[...this.#waiting.values()].map((stage) => stage.close?.())]);
  }
}
