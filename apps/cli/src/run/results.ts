import type { FileStatus, Tally } from '@pagelake/events';
import { DigestMap } from '@pagelake/storage';

export interface FileResult {
  path: string;
  generation: number;
  status: FileStatus;
  error: string | null;
  tally: Tally | null;
}

/** When twice as many results are held whole, this many of the oldest are reduced to their counts. */
const PART = 5000;
const STATUSES: FileStatus[] = ['pending', 'processing', 'completed', 'partial', 'failed'];
const WITHDRAWN = -1;

const isFlawed = ({ status }: FileResult): boolean => status === 'failed' || status === 'partial';

/** The latest result of each file of a run. An old one that has no failure to report takes about 25 bytes. */
export class Results {
  /** Told of files that `recentIds` no longer lists. */
  onRetire?: (fileIds: string[]) => void;

  readonly #recent = new Map<string, FileResult>();
  readonly #failures = new Map<string, FileResult>();
  /** A retired result's generation and status, in one number. */
  readonly #retired = new DigestMap(1);
  readonly #counts = STATUSES.map(() => 0);
  /** A sum is null where one of its terms is, as a cost that is unknown. */
  readonly #retiredSums: Partial<Record<keyof Tally, number | null>> = {};

  get size(): number {
    return this.#counts.reduce((sum, count) => sum + count);
  }

  get recentIds(): Iterable<string> {
    return this.#recent.keys();
  }

  get failures(): ReadonlyMap<string, FileResult> {
    return this.#failures;
  }

  having(status: FileStatus): number {
    return this.#counts[STATUSES.indexOf(status)] ?? 0;
  }

  /** The pages of a retired result still count when its file has been read again. */
  sum(key: keyof Tally): number | null {
    return this.#recent.values().reduce((sum, { tally }) => plus(sum, tally?.[key]), plus(0, this.#retiredSums[key]));
  }

  get(id: string): Pick<FileResult, 'generation' | 'status'> | undefined {
    const recent = this.#recent.get(id);
    const [packed = WITHDRAWN] = recent ? [] : (this.#retired.get(id) ?? []);
    if (packed === WITHDRAWN) return recent;
    return { generation: Math.floor(packed / STATUSES.length), status: STATUSES[packed % STATUSES.length]! };
  }

  set(id: string, result: FileResult): void {
    const isCounted = !this.#recent.has(id) && this.get(id)?.generation === result.generation;
    this.delete(id);
    this.#recent.set(id, isCounted ? { ...result, tally: null } : result);
    this.#counts[STATUSES.indexOf(result.status)]!++;
    if (isFlawed(result)) this.#failures.set(id, result);
    if (this.#recent.size >= 2 * PART) this.#retire();
  }

  delete(id: string): void {
    const earlier = this.get(id);
    if (!earlier) return;
    this.#counts[STATUSES.indexOf(earlier.status)]!--;
    this.#failures.delete(id);
    if (!this.#recent.delete(id)) this.#retired.set(id, WITHDRAWN);
  }

  #retire(): void {
    const oldest = this.#recent.entries().take(PART).toArray();
    for (const [id, { generation, status, tally }] of oldest) {
      this.#recent.delete(id);
      this.#retired.set(id, generation * STATUSES.length + STATUSES.indexOf(status));
      for (const key of Object.keys(tally ?? {}) as (keyof Tally)[]) {
        this.#retiredSums[key] = plus(this.#retiredSums[key], tally?.[key]);
      }
    }
    this.onRetire?.(oldest.map(([id]) => id));
  }
}

const plus = (a: number | null = 0, b: number | null = 0): number | null => (a === null || b === null ? null : a + b);
