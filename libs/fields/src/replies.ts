import {
  CLAUDE_CONCURRENCY,
  type Asker,
  type Claude,
  type PaidReply,
  type Reply,
  type Request,
} from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { hold, sha256, type Store } from '@pagelake/storage';
import pLimit, { type LimitFunction } from 'p-limit';
import * as z from 'zod';

const FORMAT_VERSION = 1;
const entry = z.object({
  version: z.literal(FORMAT_VERSION),
  stored_at: z.number(),
  text: z.string(),
  stopReason: z.string().nullable(),
});

/** The file on whose behalf Claude is asked. */
export interface Reader extends Pick<Asker, 'log' | 'draining'> {
  fileId: string;
  /** Replies from before this time are not reused. */
  notBefore: number;
  isForgotten(): Promise<boolean>;
}

type Text = Pick<Reply, 'text' | 'stopReason'>;

/** Claude's replies, each paid for once. Files with the same text share one, and it is erased with the last of them. */
export class Replies {
  readonly #claude: Claude;
  readonly #cache: Store;
  readonly #settings: Settings;
  readonly #calls: LimitFunction;
  readonly #underWay = new Map<string, Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(claude: Claude, cache: Store, settings: Settings) {
    this.#claude = claude;
    this.#cache = cache;
    this.#settings = settings;
    this.#calls = pLimit(settings.ocr_concurrency ?? CLAUDE_CONCURRENCY);
  }

  /** Only a reply that came from a call has tokens. One that is not `worthKeeping` is asked for again next time. */
  get(request: Request, reader: Reader, worthKeeping: (reply: Text) => boolean): Promise<Text | PaidReply> {
    const { claude_effort, claude_temperature } = this.#settings;
    const { system, content, schema, maxTokens } = request;
    const asked = [this.#claude.provider.model, claude_effort, claude_temperature, system, content, schema, maxTokens];
    const hash = sha256(JSON.stringify(asked));
    const key = `v1/${hash.slice(0, 2)}/${hash}.fields.json`;
    // Copies of a file take turns, so that the second finds the reply of the first.
    const work = (): Promise<Text> => this.#through(key, request, reader, worthKeeping);
    const turn = (this.#underWay.get(key) ?? Promise.resolve()).then(work, work).finally(() => {
      if (this.#underWay.get(key) === turn) this.#underWay.delete(key);
    });
    this.#underWay.set(key, turn);
    return turn;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#claude.close();
  }

  async #through(key: string, request: Request, reader: Reader, worthKeeping: (reply: Text) => boolean): Promise<Text> {
    const { log, draining } = reader;
    await hold(this.#cache, reader.fileId, [key]);
    const stored = read(await this.#cache.get(key));
    if (stored && stored.stored_at >= reader.notBefore) return stored;

    const reply = await this.#calls(async () => {
      draining.throwIfAborted();
      if (await reader.isForgotten()) throw new PagelakeError('input', 'forgotten', 'The file was forgotten.');
      return this.#claude.ask(request, {
        subject: key,
        stage: 'section-parser',
        log,
        draining,
        signal: this.#closing.signal,
      });
    });
    if (worthKeeping(reply)) {
      const { text, stopReason } = reply;
      await this.#cache.put(
        key,
        Buffer.from(JSON.stringify({ version: FORMAT_VERSION, stored_at: Date.now(), text, stopReason })),
      );
      // `forget` writes its tombstone before it erases, so whichever of the two comes second removes the reply.
      if (await reader.isForgotten()) await this.#cache.delete(key);
    }
    return reply;
  }
}

/** A damaged entry counts as missing. */
function read(bytes: Buffer | null): z.infer<typeof entry> | undefined {
  try {
    return bytes ? entry.parse(JSON.parse(String(bytes))) : undefined;
  } catch {
    return undefined;
  }
}
