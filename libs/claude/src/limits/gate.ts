/** Lets callers through in the order they came, each when its condition allows. */
export class Gate {
  readonly #queue: (() => number)[] = [];
  #timer: NodeJS.Timeout | undefined;

  /**
   * `admit` is asked when the caller is first in line. It returns 0 to let the caller through, having taken what the
   * caller needs; else the milliseconds until it is worth asking again, or Infinity to wait for `review`.
   */
  async pass(admit: () => number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const ask = (): number => {
      try {
        signal.throwIfAborted();
        const wait = admit();
        if (wait > 0) return wait;
        resolve();
      } catch (error) {
        reject(error);
      }
      signal.removeEventListener('abort', leave);
      return 0;
    };
    const leave = (): void => {
      if (this.#queue.includes(ask)) this.#queue.splice(this.#queue.indexOf(ask), 1);
      reject(signal.reason);
      this.review();
    };
    signal.addEventListener('abort', leave, { once: true });
    this.#queue.push(ask);
    this.review();
    return promise;
  }

  /** Call it when something has changed that a condition depends on. */
  review(): void {
    clearTimeout(this.#timer);
    let wait;
    while ((wait = this.#queue[0]?.()) === 0) this.#queue.shift();
    if (wait !== undefined && wait < Infinity) this.#timer = setTimeout(() => this.review(), Math.ceil(wait));
  }
}
