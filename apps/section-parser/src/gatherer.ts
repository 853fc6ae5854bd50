import type { PageExtracted } from '@pagelake/events';

/** Pages held in memory, over all files, before the largest group is stored to make room. */
export const MOST_HELD = 500;
/** No page is held longer, as its offset cannot be committed meanwhile. */
const LONGEST_HOLD_MS = 60_000;
const MOST_REMEMBERED = 10_000;

/** A silence of this length stores a group. It grows with the file, as a replayed page parses the whole file again. */
const quietMs = (pageCount: number): number => Math.min(Math.max(pageCount * 10, 500), 10_000);

/** `isLast` says that all of the file's pages have now come to this process. */
type Settle<C> = (pages: PageExtracted[], context: C, isLast: boolean) => Promise<void>;

interface Group {
  pages: PageExtracted[];
  isLast: boolean;
  openedAt: number;
  timer: NodeJS.Timeout;
  done: PromiseWithResolvers<void>;
  release(): void;
}

/**
 * Holds a file's pages so that they are settled together. It only saves work: whether a file is whole is decided by
 * `settle`, from what is stored, so a restart or a rebalance half-way loses nothing.
 */
export class Gatherer<C extends { draining: AbortSignal }> {
  readonly #settle: Settle<C>;
  readonly #groups = new Map<string, Group>();
  /** The page numbers that have come for each pass that is not whole yet. */
  readonly #seen = new Map<string, Set<number>>();
  readonly #settling = new Map<string, Promise<void>>();
  #held = 0;

  constructor(settle: Settle<C>) {
    this.#settle = settle;
  }

  /** Resolves when the page has been settled. */
  add(page: PageExtracted, context: C): Promise<void> {
    const pass = `${page.job.file_id}:${page.job.generation}`;
    const group = this.#groups.get(pass) ?? this.#open(pass, page, context);
    group.pages.push(page);
    group.timer.refresh();
    this.#held++;

    const seen = this.#seen.get(pass) ?? new Set();
    this.#seen.set(pass, seen.add(page.page_number));
    const whole = seen.size >= page.page_count;
    group.isLast = whole;
    if (whole) this.#seen.delete(pass);
    if (this.#seen.size > MOST_REMEMBERED) this.#seen.delete(this.#seen.keys().next().value ?? pass);

    if (whole || context.draining.aborted || Date.now() - group.openedAt > LONGEST_HOLD_MS) group.release();
    if (this.#held >= MOST_HELD) {
      [...this.#groups.values()].reduce((a, b) => (b.pages.length > a.pages.length ? b : a)).release();
    }
    return group.done.promise;
  }

  #open(pass: string, { job, page_count }: PageExtracted, context: C): Group {
    const release = (): void => {
      clearTimeout(group.timer);
      context.draining.removeEventListener('abort', release);
      this.#groups.delete(pass);
      this.#held -= group.pages.length;
      this.#inTurn(job.file_id, () =>
        this.#settle(group.pages, context, group.isLast).then(group.done.resolve, group.done.reject),
      );
    };
    const timer = setTimeout(release, quietMs(page_count));
    const group: Group = {
      pages: [],
      isLast: false,
      openedAt: Date.now(),
      timer,
      done: Promise.withResolvers(),
      release,
    };
    context.draining.addEventListener('abort', release);
    this.#groups.set(pass, group);
    return group;
  }

  /** One file's groups are settled in order, so that a later result is also the fuller one. */
  #inTurn(fileId: string, work: () => Promise<void>): void {
    const turn = (this.#settling.get(fileId) ?? Promise.resolve()).then(work).finally(() => {
      if (this.#settling.get(fileId) === turn) this.#settling.delete(fileId);
    });
    this.#settling.set(fileId, turn);
  }
}
