import type { Bus } from '@pagelake/bus';
import { codeOf, PagelakeError } from '@pagelake/errors';
import type { StageName } from '@pagelake/events';
import { Health, metrics } from '@pagelake/telemetry';
import { busOf, requireLeaders, registryOf, storesOf } from './dependencies.ts';
import { onKafka, type Workspace } from './workspace.ts';

/** The other partitions go on, so the process stays ready. */
const PARTITIONS = { name: 'partitions', title: 'Every partition', optional: true };

export interface ProcessEndpoints extends Disposable {
  /** For `catch`: shows why the bus could not be opened, and throws the error on. */
  cannotConnect(this: void, error: unknown): never;
  /** From now until `stopping` fires, `/readyz` answers 200 while all is well, and these stages' lag is measured. */
  ready(bus: Bus, stages: readonly StageName[]): void;
}

/** Watches what the process depends on. With `port`, it also serves health and metrics. */
export async function openEndpoints(workspace: Workspace, stopping: AbortSignal): Promise<ProcessEndpoints> {
  const { settings, log } = workspace;
  const health = new Health(log);
  let hasStarted = false;
  let obstacle: string[] = [];
  const readiness = () => ({
    isReady: hasStarted && !stopping.aborted && health.isReady,
    problems: [...new Set([...obstacle, ...health.problems])],
  });
  const { host, port } = settings;
  const server =
    port === undefined
      ? undefined
      : await (await import('@pagelake/telemetry/endpoints')).serveEndpoints(host, port, readiness);
  if (server) log.info({ host, port: server.port }, 'serving /healthz, /readyz and /metrics');
  for (const store of storesOf(workspace)) health.watch(store);

  return {
    cannotConnect(error) {
      if (error instanceof PagelakeError) obstacle = [error.message];
      const silent = { kafka_unreachable: busOf, registry_unreachable: registryOf }[codeOf(error) ?? ''];
      if (silent) metrics.dependencyUp.set({ dependency: silent(settings).name }, 0);
      throw error;
    },
    ready(bus, stages) {
      [hasStarted, obstacle] = [true, []];
      const measure = async (): Promise<void> => {
        const lag = await bus.lag();
        for (const stage of stages) metrics.lag.set({ stage }, lag[stage]);
        if (!onKafka(settings)) return;
        const problem = await requireLeaders(bus).catch((error: unknown) =>
          codeOf(error) === 'no_leader' ? error : Promise.reject(error),
        );
        health.report(PARTITIONS, problem);
      };
      // An unknown lag has no value. The last one, often 0, would say that all is well.
      health.watch({ ...busOf(settings), ask: measure, onFailure: () => metrics.lag.reset() });
      if (!onKafka(settings)) return;
      health.watch({ ...registryOf(settings), ask: () => bus.checkSchemas() });
    },
    [Symbol.dispose]() {
      health[Symbol.dispose]();
      server?.close();
    },
  };
}
