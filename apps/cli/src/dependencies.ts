import type { Bus } from '@pagelake/bus';
import { locationsOf, withoutCredentials, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { metrics, type Dependency } from '@pagelake/telemetry';
import type { Workspace } from './workspace.ts';

type Named = Omit<Dependency, 'ask'>;

/** Nothing is stored under it. That the store says so is the answer. */
const PROBE_KEY = 'v1/probe';

export function busOf({ brokers }: Settings): Named {
  return { name: 'broker', title: brokers.length > 0 ? `Kafka at ${brokers.join(', ')}` : 'The local log' };
}

/** A process that has started needs the registry only for events of a newer version. */
export function registryOf({ schema_registry = '' }: Settings): Named {
  return { name: 'registry', title: `The schema registry at ${withoutCredentials(schema_registry)}`, optional: true };
}

export function storesOf({ settings, state, blobs }: Workspace): [Dependency, ...Dependency[]] {
  const { out, blobs: blobsAt } = locationsOf(settings);
  const lake = { name: 'store', title: `The store at ${out}`, ask: () => state.stat(PROBE_KEY) };
  const apart = { name: 'blob_store', title: `The blob store at ${blobsAt}`, ask: () => blobs.store.stat(PROBE_KEY) };
  return blobsAt.startsWith(`${out}/`) ? [lake] : [lake, apart];
}

/** Throws when some partition has no leader. */
export async function requireLeaders(bus: Bus): Promise<void> {
  const partitions = await bus.leaderless();
  metrics.leaderless.set(partitions.length);
  if (partitions.length === 0) return;
  const message = `Kafka has no leader for ${partitions.join(', ')}. The events in these partitions wait, and the others continue.`;
  throw new PagelakeError('outage', 'no_leader', message);
}
