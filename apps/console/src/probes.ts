import { messageOf } from '@pagelake/errors';
import { STAGE_NAMES } from '@pagelake/events';
import { filesInInbox } from '@pagelake/stage';
import { metrics, registry } from '@pagelake/telemetry';
import { FILE_STATUSES } from './api.ts';
import type { ConsoleHost } from './host.ts';
import { plain, type Reply } from './http/reply.ts';
import { inTime } from './in-time.ts';
import { filesByStatus } from './views/overview.ts';
import type { Tables } from './views/tables.ts';

/** Files are counted again when the sink has moved, and otherwise rarely, so that an idle warehouse can sleep. */
const RECOUNT_MS = 3_600_000;

/** The addresses that machines call. They hold only counts, and need no token. */
export function createProbes({ bus, log, state }: ConsoleHost, tables: Tables): Map<string, () => Promise<Reply>> {
  let sinkOffset: number | undefined;
  let counted: { sinkOffset: number | undefined; at: number } | undefined;

  async function measureBus(): Promise<void> {
    const [flow, letters] = await Promise.all([bus.flow(), bus.deadLetters()]);
    sinkOffset = flow['delta-sink'].done;
    for (const stage of STAGE_NAMES) {
      metrics.lag.set({ stage }, flow[stage].lag);
      metrics.deadLettersWaiting.set({ stage }, letters.filter((letter) => letter.stage === stage).length);
    }
  }

  async function measureLake(): Promise<void> {
    if (counted && counted.sinkOffset === sinkOffset && Date.now() - counted.at < RECOUNT_MS) return;
    const now = { sinkOffset, at: Date.now() };
    const counts = await filesByStatus(tables);
    for (const status of FILE_STATUSES) {
      metrics.files.set({ status }, counts.find((row) => row.status === status)?.total ?? 0);
    }
    counted = now;
  }

  async function measureInbox(): Promise<void> {
    const files = await inTime('lake', filesInInbox(state)).catch(() => null);
    if (files === null) metrics.inbox.remove();
    else metrics.inbox.set(files);
  }

  async function reaches(source: 'bus' | 'lake', measuring: Promise<void>): Promise<boolean> {
    const problem = await inTime(source, measuring).catch(messageOf);
    if (problem) log.warn({ source }, `The console cannot read the ${source}: ${problem}`);
    metrics.reachable.set({ source }, problem ? 0 : 1);
    return !problem;
  }

  return new Map(
    Object.entries({
      '/healthz': async () => plain('ok\n'),
      // Without the bus the console is still of use, most of all to show that the bus is away.
      '/readyz': async () => ((await reaches('lake', measureLake())) ? plain('ready\n') : plain('not ready\n', 503)),
      '/metrics': async () => {
        // An unknown figure has no value. The last one, often 0, would say that all is well.
        if (!(await reaches('bus', measureBus())))
          for (const gauge of [metrics.lag, metrics.deadLettersWaiting]) gauge.reset();
        await Promise.all([reaches('lake', measureLake()), measureInbox()]);
        return { type: registry.contentType, body: await registry.metrics() };
      },
    }),
  );
}
