import { locationsOf, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { openStore, type Store } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import { Batches } from './batches/batches.ts';
import type { BatchItem, Keep } from './batches/parts.ts';
import { call } from './call.ts';
import { CallFailure } from './failure.ts';
import { Budget } from './limits/budget.ts';
import { Ledger } from './limits/ledger.ts';
import { Pace } from './limits/pace.ts';
import { Share } from './limits/share.ts';
import { providerNameOf } from './models.ts';
import { costOf, countSpend, priceOf, type Price } from './prices.ts';
import { anthropic } from './providers/anthropic.ts';
import { bedrock } from './providers/bedrock.ts';
import { databricks } from './providers/databricks.ts';
import type { Provider } from './providers/provider.ts';
import { vertex } from './providers/vertex.ts';
import { expectedTokens, type Asker, type Content, type PaidReply, type Reply, type Request } from './request.ts';
import { Retries } from './retries.ts';
import { paramsOf } from './wire.ts';

const PROVIDERS = { anthropic, databricks, bedrock, vertex };

/** A call to Claude is nearly all waiting, so many fit on one core. */
export const CLAUDE_CONCURRENCY = 16;
/** A 429 with no `retry-after` is waited out for this long, doubled for each one in a row. */
const FIRST_PAUSE_MS = 1000;
/** Keeps `retry-after: 0` from becoming a busy loop. */
const SHORTEST_PAUSE_MS = 50;

const BLANK_IMAGE: Content = {
  type: 'image',
  mediaType: 'image/png',
  width: 64,
  height: 64,
  base64:
    'iVBORw0KGgoAAAANSUhEUgAAAEAAAABAAQMAAACQp+OdAAAAA1BMVEX///+nxBvIAAAACXBIWXMAAAPoAAAD6AG1e1JrAAAAD0lEQVQokWNgGAWjgHwAAAJAAAFgVTVqAAAAAElFTkSuQmCC',
};

/** Requests that go through the Message Batches API. */
export interface BatchQueue<T> {
  /** Whether an open batch has this key. Ask before a single call, too: an earlier run may have used batches. */
  has(key: string): Promise<boolean>;
  /** Resolves, perhaps a day later, when the reply should be looked for again. It throws as `ask` does. */
  send(item: BatchItem<T>, asker: Asker): Promise<void>;
  close(): Promise<void>;
}

const opened = new WeakMap<Settings, Promise<Claude>>();

/**
 * The one client for these settings, so that all its users in a process share the budget and the pace.
 * It makes no call. Settings that cannot work throw a `usage` error.
 */
export function openClaude(settings: Settings): Promise<Claude> {
  const open = async (): Promise<Claude> => {
    const provider = await PROVIDERS[providerNameOf(settings)](settings);
    return new Claude(provider, settings, await openStore(locationsOf(settings).state, settings));
  };
  const claude = opened.get(settings) ?? open();
  opened.set(settings, claude);
  return claude;
}

/** Gets replies from Claude within the limits on pace and cost, and with the retries. It caches nothing. */
export class Claude {
  readonly provider: Provider;
  readonly #settings: Settings;
  readonly #state: Store;
  readonly #price: Price | null;
  readonly #share: Share;
  readonly #budget: Budget | undefined;
  readonly #pace: Pace;
  readonly #retries: Retries;

  constructor(provider: Provider, settings: Settings, state: Store) {
    this.provider = provider;
    this.#settings = settings;
    this.#state = state;
    this.#price = priceOf(settings);
    const {
      claude_shared_limits: name,
      claude_requests_per_minute: requests,
      claude_tokens_per_minute: tokens,
    } = settings;
    const ledger = new Ledger(name === undefined ? undefined : { store: state, name });
    const share = (this.#share = new Share(ledger));
    if (settings.max_cost !== undefined) {
      if (!this.#price) {
        const next = `Add it to the settings, as claude_prices: { ${provider.model}: { input: …, output: … } }.`;
        throw new PagelakeError('usage', 'price_unknown', `--max-cost needs the price of ${provider.model}. ${next}`);
      }
      this.#budget = new Budget(settings.max_cost, this.#price, ledger, share);
    }
    this.#pace = new Pace({
      get requestsPerMinute(): number | undefined {
        return requests && requests / share.members;
      },
      get tokensPerMinute(): number | undefined {
        return tokens && tokens / share.members;
      },
    });
    this.#retries = new Retries({
      tries: settings.max_retries,
      delayMs: settings.retry_delay_seconds * 1000,
      concurrency: settings.ocr_concurrency ?? CLAUDE_CONCURRENCY,
    });
  }

  /**
   * A reply that was cut off, refused or filtered is returned, with its `stopReason`. An `input` error means that this
   * request cannot be answered, and a `halt` error that none can for now.
   */
  async ask(request: Request, asker: Asker): Promise<PaidReply> {
    const limited = { times: 0 };
    const attempt = (waits: AbortSignal): Promise<Reply> => this.#attempt(request, asker, waits, limited);
    const reply = await this.#retries.run(asker, attempt, () => this.#probe(request, asker));
    return { ...reply, costUsd: this.#price && costOf(reply, this.#price) };
  }

  get hasBatches(): boolean {
    return providerNameOf(this.#settings) === 'anthropic';
  }

  /** Only where `hasBatches`. A lake has one queue: `keep` gets the tickets of all its batches. */
  batchQueue<T>(keep: Keep<T>, log: Logger): BatchQueue<T> {
    const parts = { settings: this.#settings, provider: this.provider, state: this.#state, budget: this.#budget, log };
    const batches = new Batches(parts, keep);
    return {
      has: (key) => batches.has(key),
      send: (item, asker) =>
        this.#retries.run(
          asker,
          (waits) => batches.wait(item, waits),
          async () => this.#probe(await item.build(), asker),
        ),
      close: () => batches.close(),
    };
  }

  /** Gives back what this process holds of shared limits. The client can still be used afterwards. */
  close(): Promise<void> {
    return this.#share.leave();
  }

  #attempt(request: Request, { signal }: Asker, waits: AbortSignal, limited = { times: 0 }): Promise<Reply> {
    const expected = expectedTokens(request);
    const send = async (): Promise<Reply> => {
      try {
        const reply = await call(paramsOf(request, this.provider, this.#settings), this.provider, signal);
        countSpend(reply, this.#price);
        return reply;
      } catch (error) {
        if (error instanceof CallFailure && error.used) countSpend(error.used, this.#price);
        if (error instanceof CallFailure && error.kind === 'rate_limited') this.#slowDown(error, limited.times++);
        throw error;
      }
    };
    const paced = (): Promise<Reply> => this.#pace.run(expected, waits, send);
    const hasRateLimit = Boolean(this.#settings.claude_requests_per_minute ?? this.#settings.claude_tokens_per_minute);
    return this.#share.during(
      hasRateLimit,
      () => this.#budget?.spend(expected, request.maxTokens, waits, paced) ?? paced(),
    );
  }

  /** The same request with nothing in it that the service could object to. */
  #probe(request: Request, asker: Asker): Promise<Reply> {
    const image = request.content.some(({ type }) => type === 'image') ? [BLANK_IMAGE] : [];
    const content: Content[] = [...image, { type: 'text', text: 'This input is empty.' }];
    return this.#attempt({ ...request, content }, asker, AbortSignal.any([asker.signal, asker.draining]));
  }

  #slowDown({ retryAfterMs }: CallFailure, earlier: number): void {
    const waitMs = retryAfterMs ?? Math.min(FIRST_PAUSE_MS * 2 ** earlier, this.#settings.retry_delay_seconds * 1000);
    this.#pace.slowDown(Math.max(waitMs, SHORTEST_PAUSE_MS));
  }
}
