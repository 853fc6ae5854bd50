import type { BatchItem, BatchQueue, Claude, PaidReply, Request } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { Postponed } from '@pagelake/stage/postponed';
import { slotOf, type PageCache, type Slot } from '../cache.ts';
import type { PageRequest } from '../engine.ts';
import { askerFor } from './request.ts';
import { isLasting } from './verdict.ts';

/** Stored with a batch, so that any worker can put the reply where its page will look for it. */
interface Ticket extends Slot {
  hasMoreRoom: boolean;
}

/** One call that the cache could not answer. */
export interface Question {
  parameters: object;
  hasMoreRoom: boolean;
  build(): Promise<Request>;
}

/** Sends pages through batches. A reply goes straight into the page cache, and its page is then handled again. */
export class BatchedPages {
  readonly #claude: Claude;
  readonly #cache: PageCache;
  readonly #isOn: boolean;
  #queue: BatchQueue<Ticket> | undefined;
  /** Why a page's request failed, until that page comes round again. */
  readonly #failures = new Map<string, unknown>();

  constructor(claude: Claude, cache: PageCache, settings: Settings) {
    this.#claude = claude;
    this.#cache = cache;
    this.#isOn = settings.claude_batch;
    if (this.#isOn && !claude.hasBatches) {
      const message = "--claude-batch works only with Anthropic's own API, not with Databricks, Bedrock or Vertex.";
      throw new PagelakeError('usage', 'claude_batch_unsupported', message);
    }
  }

  /** Returns only if the page is to be read by a single call. Otherwise it throws `Postponed`, or why the batch failed. */
  async postpone(page: PageRequest, { parameters, hasMoreRoom, build }: Question): Promise<void> {
    if (!this.#claude.hasBatches) return;
    // A batch's messages are not about the page that happened to come first.
    const queue = (this.#queue ??= this.#claude.batchQueue(
      (ticket, reply) => this.#keep(ticket, reply),
      page.log.child({ file_id: null, file: null, page: null }),
    ));
    const slot = slotOf(page, parameters);
    const name = JSON.stringify(slot);
    const failure = this.#failures.get(name);
    if (this.#failures.delete(name)) throw failure;
    if (!this.#isOn && !(await queue.has(slot.key))) return;

    const isAnswered = (): Promise<boolean> => this.#cache.has(page, parameters);
    const item: BatchItem<Ticket> = { key: slot.key, ticket: { ...slot, hasMoreRoom }, build, isAnswered };
    throw new Postponed(
      queue
        .send(item, askerFor(page))
        .catch((error: unknown) => page.draining.aborted || this.#failures.set(name, error)),
    );
  }

  async close(): Promise<void> {
    await this.#queue?.close();
  }

  #keep({ hasMoreRoom, ...slot }: Ticket, reply: PaidReply): Promise<boolean> {
    return this.#cache.fill(slot, { value: reply, lasting: isLasting(reply, hasMoreRoom) });
  }
}
