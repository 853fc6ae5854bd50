import type { Settings } from '@pagelake/config';
import type { Blobs } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import type { Bus } from './bus.ts';
import { EventBus } from './event-bus.ts';
import { LocalTransport } from './local/transport.ts';

export interface OpenOptions {
  /**
   * For a process that is going to work on the topics. It binds them to its lake at once, and claims the local log.
   * That throws a `halt` error when they are another lake's, or when another process works on the local log.
   */
  exclusive?: boolean;
  /** For a process that only looks: it opens without the schema registry, and does not wait long for it later. */
  glance?: boolean;
}

/** Kafka when `brokers` is set, else the local log. */
export async function openBus(
  settings: Settings,
  blobs: Blobs,
  log: Logger,
  { exclusive = false, glance = false }: OpenOptions = {},
): Promise<Bus> {
  const transport =
    settings.brokers.length === 0
      ? new LocalTransport(settings, exclusive)
      : await (await import('./kafka/transport.ts')).KafkaTransport.open(settings, log, { glance });
  const bus = new EventBus(transport, settings, blobs, log);
  try {
    if (exclusive) await bus.bind();
    return bus;
  } catch (error) {
    await bus.close();
    throw error;
  }
}
