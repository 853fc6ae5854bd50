import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';

/** A working day, after which a copied or forgotten cookie opens nothing. */
const LIFETIME_MS = 12 * 3_600_000;

/**
 * Cookie values of the form `expiry.nonce.signature`. They are signed with the token, so they hold across restarts and
 * replicas, and a new token ends them all.
 */
export class Sessions {
  readonly #token: string;
  /** Sessions that were signed out of, until they would have expired. */
  readonly #ended = new Set<string>();

  constructor(token: string) {
    this.#token = token;
  }

  isToken(offered: string): boolean {
    return timingSafeEqual(this.#digest(`token ${offered}`), this.#digest(`token ${this.#token}`));
  }

  start(): string {
    return this.#signed(`${Date.now() + LIFETIME_MS}.${randomBytes(12).toString('hex')}`);
  }

  /** Zero for a value that is no session, or no longer one. */
  secondsLeft(session: string): number {
    const [offered, expected] = [session, this.#signed(session.split('.', 2).join('.'))].map((text) =>
      Buffer.from(text),
    );
    const genuine = offered!.length === expected!.length && timingSafeEqual(offered!, expected!);
    return genuine && !this.#ended.has(session) ? Math.max(0, Math.ceil((expiryOf(session) - Date.now()) / 1000)) : 0;
  }

  end(session: string): void {
    for (const old of this.#ended) if (expiryOf(old) < Date.now()) this.#ended.delete(old);
    if (this.secondsLeft(session) > 0) this.#ended.add(session);
  }

  #signed(claim: string): string {
    return `${claim}.${this.#digest(`session v2 ${claim}`).toString('hex')}`;
  }

  #digest(text: string): Buffer {
    return createHmac('sha256', this.#token).update(text).digest();
  }
}

const expiryOf = (session: string): number => Number.parseInt(session);
