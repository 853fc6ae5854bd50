import { Postponed } from '@pagelake/stage/postponed';

/** Files that may wait for the model before no more pages are fetched. Each holds its rows in memory. */
export const MOST_WAITING = 1000;

/**
 * Lets a file wait for the model without a slot or a deadline. One of its pages is postponed meanwhile, and keeps its
 * offset. That is enough after a kill: the others are in the state store, and any page brings the whole file back.
 */
export class LongWaits<Page extends object> {
  readonly #work = new WeakMap<Page, Promise<void>>();

  begin(page: Page, work: Promise<void>): void {
    this.#work.set(page, work);
    // Its error is thrown when the page is handled again.
    work.catch(() => undefined);
  }

  /** The first call runs `settle`, and postpones the page if that began a wait for it. The next gives the outcome. */
  async handle(page: Page, settle: () => Promise<void>): Promise<void> {
    const ended = this.#work.get(page);
    this.#work.delete(page);
    if (ended) return ended;
    await settle();
    const begun = this.#work.get(page);
    if (begun) throw new Postponed(begun.catch(() => undefined));
  }
}
