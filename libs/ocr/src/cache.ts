import { isDeepStrictEqual, promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { hold, isHeld, sha256, type Store } from '@pagelake/storage';
import { metrics } from '@pagelake/telemetry';
import type { PageRequest } from './engine.ts';

const FORMAT = 'v1';

/** `lasting` is false for a poor result, which another pass over the file should try to better. */
export interface Result<T> {
  value: T;
  lasting: boolean;
}

/** Where a page's result goes, and who pays for it. Records of open batches store it. */
export interface Slot {
  key: string;
  payer: { file_id: string; page_number: number; generation: number; run_id: string };
}

type Entry<T> = Result<T> & Pick<Slot, 'payer'>;

export function slotOf({ imageKey, job, pageNumber }: PageRequest, parameters: object): Slot {
  const hash = sha256(JSON.stringify([imageKey, parameters]));
  const payer = { file_id: job.file_id, page_number: pageNumber, generation: job.generation, run_id: job.run_id };
  return { key: `${FORMAT}/${hash.slice(0, 2)}/${hash}.json.gz`, payer };
}

export interface Cached<T> {
  value: T;
  /** Who had the work done: this pass over the page (perhaps before a crash), an earlier one, or another page. */
  paidBy: 'this_pass' | 'earlier_pass' | 'other_page';
}

/** Raw OCR results by image and parameters, on a store that all workers share. */
export class PageCache {
  readonly #open: () => Promise<Store>;
  readonly #bypass: boolean;
  #store: Store | undefined;
  readonly #inFlight = new Map<string, Promise<unknown>>();
  /** Results that the store refused. They are written when their page comes round again. */
  readonly #unsaved = new Map<string, Entry<unknown>>();

  constructor(open: () => Promise<Store>, options: { bypass: boolean }) {
    this.#open = open;
    this.#bypass = options.bypass;
  }

  /** The stored result for this image and these parameters, else that of `produce`. Equal requests take turns. */
  async through<T>(page: PageRequest, parameters: object, produce: () => Promise<Result<T>>): Promise<Cached<T>> {
    const { key, payer } = slotOf(page, parameters);
    const lookUp = (): Promise<Cached<T>> => this.#lookUp({ key, payer }, page, produce);
    const turn = this.#inFlight.get(key)?.then(lookUp, lookUp) ?? lookUp();
    this.#inFlight.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.#inFlight.get(key) === turn) this.#inFlight.delete(key);
    }
  }

  /** Whether `through` would find a result. */
  async has(page: PageRequest, parameters: object): Promise<boolean> {
    const store = (this.#store ??= await this.#open());
    const found = await decode(await store.get(slotOf(page, parameters).key));
    return found !== null && this.#serves(found, page);
  }

  /** Stores a result that came later than its page, unless its file was forgotten since. False if it is there already. */
  async fill({ key, payer }: Slot, result: Result<unknown>): Promise<boolean> {
    const store = (this.#store ??= await this.#open());
    if (isDeepStrictEqual((await decode(await store.get(key)))?.payer, payer)) return false;
    if (await isHeld(store, payer.file_id, [key])) await store.put(key, await encode({ ...result, payer }));
    return true;
  }

  async #lookUp<T>({ key, payer }: Slot, page: PageRequest, produce: () => Promise<Result<T>>): Promise<Cached<T>> {
    const store = (this.#store ??= await this.#open());
    await hold(store, page.job.file_id, [key]);
    await this.#save(store, key);
    const found = await decode<T>(await store.get(key));
    if (found && this.#serves(found, page)) {
      metrics.cacheLookups.inc({ result: 'hit' });
      return { value: found.value, paidBy: paidBy(found, page) };
    }
    metrics.cacheLookups.inc({ result: 'miss' });
    const result = await produce();
    this.#unsaved.set(key, { ...result, payer });
    await this.#save(store, key);
    return { value: result.value, paidBy: 'this_pass' };
  }

  #serves(entry: Entry<unknown>, page: PageRequest): boolean {
    const payer = paidBy(entry, page);
    if (payer === 'this_pass') return true;
    if (this.#bypass || page.job.options.bypass_cache) return false;
    return entry.lasting || (payer === 'other_page' && entry.payer.run_id === page.job.run_id);
  }

  async #save(store: Store, key: string): Promise<void> {
    const entry = this.#unsaved.get(key);
    if (!entry) return;
    await store.put(key, await encode(entry));
    this.#unsaved.delete(key);
  }
}

function paidBy({ payer }: Entry<unknown>, { job, pageNumber }: PageRequest): Cached<unknown>['paidBy'] {
  if (payer.file_id !== job.file_id || payer.page_number !== pageNumber) return 'other_page';
  return payer.generation === job.generation ? 'this_pass' : 'earlier_pass';
}

const encode = (entry: Entry<unknown>): Promise<Buffer> => promisify(gzip)(JSON.stringify(entry));

/** A damaged entry fails gzip's checksum and counts as missing. */
async function decode<T>(bytes: Buffer | null): Promise<Entry<T> | null> {
  if (!bytes) return null;
  try {
    return JSON.parse((await promisify(gunzip)(bytes)).toString()) as Entry<T>;
  } catch {
    return null;
  }
}
