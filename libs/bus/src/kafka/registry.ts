import { Agent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import confluent from '@kafkajs/confluent-schema-registry';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { TOPICS, type Topic } from '@pagelake/events';
import { proxyEnv } from '@pagelake/proxy';
import type { Logger } from '@pagelake/telemetry';
import { schemaText } from '../avro-types.ts';
import type { SchemaDirectory } from '../transport.ts';
import { readPem } from './client-config.ts';

const { COMPATIBILITY, SchemaRegistry, SchemaType } = confluent;
type Compatibility = (typeof COMPATIBILITY)[keyof typeof COMPATIBILITY];

/** Replicas that start together race to create a subject, and a registry may turn the losers away. */
const REGISTER_TRIES = 4;
const REGISTER_PAUSE_MS = 300;

/** The schemas in a Confluent-compatible registry, under the subjects `<topic>-value`. */
export class Registry implements SchemaDirectory {
  readonly #client: InstanceType<typeof SchemaRegistry>;
  readonly #address: string;
  readonly #prefix: string;
  readonly #log: Logger;
  readonly #ids = new Map<Topic, Promise<number>>();
  #checks = 0;
  #hasWarnedOfLevel = false;

  constructor(settings: Settings, log: Logger, timeout: number) {
    this.#log = log;
    const url = urlOf(settings.schema_registry);
    const username = settings.schema_registry_username ?? decodeURIComponent(url.username);
    const password = settings.schema_registry_password ?? decodeURIComponent(url.password);
    const ca = url.protocol === 'https:' ? readPem(settings.schema_registry_ca_file) : undefined;
    this.#address = (url.origin + url.pathname).replace(/\/+$/, '');
    this.#prefix = settings.topic_prefix;
    this.#client = new SchemaRegistry({
      host: this.#address,
      auth: username ? { username, password } : undefined,
      agent: ca && new Agent({ ca, proxyEnv: proxyEnv() }),
      retry: { retries: 0 },
      middlewares: [() => ({ prepareRequest: async (next) => (await next()).enhance({ timeout }) })],
    });
  }

  /** Done at the start, so that a wrong address or an incompatible schema stops a service before it takes work. */
  async registerAll(): Promise<void> {
    for (const topic of TOPICS) await this.idOf(topic);
  }

  /** Callers share one look-up, and a failed one is forgotten. */
  idOf(topic: Topic): Promise<number> {
    const known = this.#ids.get(topic);
    if (known) return known;
    const found = this.#resolve(topic);
    this.#ids.set(topic, found);
    found.catch(() => this.#ids.delete(topic));
    return found;
  }

  async schemaOf(id: number, topic: Topic): Promise<string | null> {
    if (id === (await this.#ids.get(topic)?.catch(() => undefined))) return schemaText(topic);
    try {
      // The client would answer from its cache, which may be from before the registry was lost.
      this.#client.cache.clear();
      return id > 0 ? JSON.stringify(await this.#client.getSchema(id)) : null;
    } catch (error) {
      // Without a status, the registry answered with a schema that the client cannot compile.
      if (statusOf(error) !== 404 && statusOf(error) !== undefined) throw this.#classify(error, topic);
      // A proxy before a registry that is down may say 404 too, so the answer counts only if a known schema is found.
      await this.#resolve(topic);
      return null;
    }
  }

  /** Each call asks about the next subject. */
  async check(): Promise<void> {
    const topic = TOPICS[this.#checks++ % TOPICS.length]!;
    const [before, now] = await Promise.all([this.#ids.get(topic), this.#lookUp(topic)]).catch((error: unknown) => {
      throw this.#classify(error, topic);
    });
    if (before === undefined || before === now) return;
    this.#log.warn(
      { code: 'registry_reset' },
      `The schema registry at ${this.#address} has lost pagelake's schemas or their ids. They are registered again.`,
    );
    // The old ids stay in use until all new ones are known, so that work goes on and a failed try is repeated.
    const ids = new Map<Topic, number>();
    for (const each of TOPICS) ids.set(each, await this.#resolve(each));
    for (const [each, id] of ids) this.#ids.set(each, Promise.resolve(id));
  }

  async #resolve(topic: Topic): Promise<number> {
    try {
      return (await this.#lookUp(topic)) ?? (await this.#register(topic));
    } catch (error) {
      throw this.#classify(error, topic);
    }
  }

  /** Needs no right to write, so that schemas can be registered beforehand. */
  async #lookUp(topic: Topic): Promise<number | undefined> {
    try {
      return await this.#client.getRegistryIdBySchema(this.#subject(topic), avro(topic));
    } catch (error) {
      // The client turns a 404, and nothing else, into an error of its own.
      if (error instanceof Error && error.name === 'ConfluentSchemaRegistryError') return undefined;
      throw error;
    }
  }

  /** Replay reads old events with new code, and a rolling upgrade new events with old code: hence full and transitive. */
  async #register(topic: Topic): Promise<number> {
    let compatibility: Compatibility = COMPATIBILITY.FULL_TRANSITIVE;
    for (let tries = 1; ; tries++) {
      try {
        return (await this.#client.register(avro(topic), { subject: this.#subject(topic), compatibility })).id;
      } catch (error) {
        if (tries === REGISTER_TRIES) throw error;
        // The client insists on being told the level that a subject already has.
        const chosen = /^Compatibility does not match.* != (\w+)\)/.exec(messageOf(error))?.[1];
        if (chosen) compatibility = chosen as Compatibility;
        else await sleep(REGISTER_PAUSE_MS * tries * Math.random());
        const id = await this.#lookUp(topic);
        if (id === undefined) continue;
        if (isAboutLevel(error)) this.#warnOfLevel(topic, error);
        return id;
      }
    }
  }

  #warnOfLevel(topic: Topic, error: unknown): void {
    if (this.#hasWarnedOfLevel) return;
    this.#hasWarnedOfLevel = true;
    this.#log.warn(
      { code: 'compatibility_not_set' },
      `The schema registry refused PUT /config/${this.#subject(topic)} with status ${statusOf(error)}. The schemas are ` +
        `registered, but keep the registry's default compatibility. Set FULL_TRANSITIVE on the subjects ${this.#prefix}*.`,
    );
  }

  #subject(topic: Topic): string {
    return `${this.#prefix}${topic}-value`;
  }

  #classify(cause: unknown, topic: Topic): PagelakeError {
    if (cause instanceof PagelakeError) return cause;
    const status = statusOf(cause);
    const said = messageOf(cause)
      .replace(/^Confluent_Schema_Registry - (Error, status 400: )?/, '')
      .replace(/\s+/g, ' ')
      .slice(0, 300);
    const registry = `the schema registry at ${this.#address}`;
    if (status === 401 || status === 403) {
      const next = 'Check schema_registry_username and schema_registry_password.';
      return new PagelakeError('halt', 'registry_refused', `Cannot use ${registry}: ${said}. ${next}`, { cause });
    }
    if (status === 409 || status === 422) {
      const next = 'Use another topic_prefix, or delete the subject if pagelake did not write it.';
      const message = `The subject ${this.#subject(topic)} in ${registry} does not accept pagelake's schema: ${said}. ${next}`;
      return new PagelakeError('halt', 'schema_incompatible', message, { cause });
    }
    const message = `Cannot reach ${registry}: ${said}. Check that it is running, and the setting schema_registry.`;
    return new PagelakeError('outage', 'registry_unreachable', message, { cause });
  }
}

function urlOf(address: string | undefined): URL {
  const url = address && URL.parse(address.includes('://') ? address : `http://${address}`);
  if (url && /^https?:$/.test(url.protocol)) return url;
  const message = 'Kafka needs the URL of a schema registry, such as --schema-registry http://localhost:8081.';
  throw new PagelakeError('usage', 'kafka_settings', message);
}

function avro(topic: Topic): { type: typeof SchemaType.AVRO; schema: string } {
  return { type: SchemaType.AVRO, schema: schemaText(topic) };
}

/** The client sets a new subject's level after it has registered the schema. */
function isAboutLevel(error: unknown): boolean {
  return error instanceof Error && 'url' in error && /^put .*\/config\//i.test(String(error.url));
}

function statusOf(error: unknown): number | undefined {
  return error instanceof Error && 'status' in error ? Number(error.status) : undefined;
}
