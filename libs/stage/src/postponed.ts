/**
 * Thrown by a handler whose event must wait long for something outside, such as a batch at a model. The event leaves its
 * slot and its deadline, uses up no try, and is handled again once `until` has resolved. Its offset stays uncommitted
 * meanwhile, so after a kill or a rebalance it is delivered again. `until` must resolve when `draining` fires.
 */
export class Postponed extends Error {
  readonly until: Promise<unknown>;

  constructor(until: Promise<unknown>) {
    super('The event is postponed.');
    this.until = until;
  }
}

/** Repeats `attempt` for as long as it postpones itself. */
export async function untilHandled<T>(attempt: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Postponed)) throw error;
      await error.until;
    }
  }
}
