import { randomUUID } from 'node:crypto';
import { locationsOf, withoutCredentials, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { TOPICS } from '@pagelake/events';
import { openStore, type Store } from '@pagelake/storage';
import type { Transport } from './transport.ts';

/** Directly under `--out`, so that it moves with the lake. */
const IDENTITY_KEY = 'lake.json';
const FORMAT_VERSION = 1;

interface Identity {
  version: number;
  id: string;
}

/** What the topics remember. `out` is where the lake was seen last. */
interface Binding extends Identity {
  out: string;
}

/** Ties the topics to one lake. A process with another lake would take their events away, and store the rows there. */
export class LakeBinding {
  readonly #transport: Transport;
  readonly #settings: Settings;
  readonly #out: string;

  constructor(transport: Transport, settings: Settings) {
    this.#transport = transport;
    this.#settings = settings;
    this.#out = withoutCredentials(locationsOf(settings).out);
  }

  /** Changes nothing. Throws a `halt` error when the topics are another lake's, and returns null while they are free. */
  async check(): Promise<string | null> {
    const store = await this.#store();
    // In this order, because `bind` writes the other way round.
    const binding = await this.#binding();
    const id = await this.#identity(store);
    if (binding && binding.id === id) return id;
    // One machine's path names one lake, so there the lake was emptied on purpose.
    if (binding && (this.#isOnKafka || binding.out !== this.#out)) {
      const own = id ? `is the lake ${id}` : `has no ${IDENTITY_KEY}`;
      throw this.#refusal(`belong to the lake ${binding.id} at ${binding.out}, but ${this.#out} ${own}`);
    }
    if (!id && (await this.#isStranger(store))) throw this.#refusal(`hold a lake's events, but ${this.#out} is empty`);
    return null;
  }

  /** Like `check`, but a lake and topics that have no identity yet get one. */
  async bind(): Promise<void> {
    const id = (await this.check()) ?? (await this.#christen());
    const binding: Binding = { version: FORMAT_VERSION, id, out: this.#out };
    await this.#transport.setBinding(JSON.stringify(binding));
  }

  get #isOnKafka(): boolean {
    return this.#settings.brokers.length > 0;
  }

  /** Topics from before lakes had identities are free, but their events cannot be those of an empty lake. */
  async #isStranger(store: Store): Promise<boolean> {
    if (!this.#isOnKafka) return false;
    const hasEvents = (await this.#transport.ranges(TOPICS)).some(({ start, end }) => start < end);
    return hasEvents && (await store.folders('')).length === 0 && !(await store.stat(IDENTITY_KEY));
  }

  async #christen(): Promise<string> {
    const store = await this.#store();
    const identity: Identity = { version: FORMAT_VERSION, id: randomUUID() };
    const isFirst = await store.putIfAbsent(IDENTITY_KEY, Buffer.from(`${JSON.stringify(identity)}\n`));
    return (isFirst ? undefined : await this.#identity(store)) ?? identity.id;
  }

  async #identity(store: Store): Promise<string | undefined> {
    const bytes = await store.get(IDENTITY_KEY);
    return bytes ? parse<Identity>(String(bytes), store.uri(IDENTITY_KEY)).id : undefined;
  }

  async #binding(): Promise<Binding | undefined> {
    const text = await this.#transport.binding();
    return text ? parse<Binding>(text, "The topics' note of their lake") : undefined;
  }

  #store(): Promise<Store> {
    return openStore(locationsOf(this.#settings).out, this.#settings);
  }

  #refusal(why: string): PagelakeError {
    const [topics, afresh] = this.#isOnKafka
      ? [`The topics "${this.#settings.topic_prefix}*"`, 'topic_prefix']
      : [`The events in ${locationsOf(this.#settings).checkpoints}`, 'checkpoint_location'];
    const next = `Check --out, and that its volume is mounted. To start a new lake on purpose, give it another ${afresh}.`;
    return new PagelakeError('halt', 'wrong_lake', `${topics} ${why}. ${next}`);
  }
}

function parse<T extends Identity>(text: string, what: string): T {
  try {
    const parsed = JSON.parse(text) as T;
    if (parsed.version === FORMAT_VERSION && typeof parsed.id === 'string') return parsed;
  } catch {
    // Reported below.
  }
  const message = `${what} is damaged, or is from a newer pagelake. It must read {"version":1,"id":"THE LAKE'S ID"}.`;
  throw new PagelakeError('halt', 'identity_unreadable', message);
}
