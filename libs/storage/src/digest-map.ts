/** Each shard grows by itself, so that growing never needs the memory of the whole map twice. */
const SHARDS = 256;
const FIRST_SLOTS = 8;
/** Above this share of used slots, linear probing gets slow. */
const FULL = 0.8;
const GROWTH = 1.4;

interface Shard {
  /** For each slot, the key's mark and then its values. A mark of 0 is an empty slot. */
  cells: Float64Array;
  used: number;
}

/**
 * Maps SHA-256 digests in hex, such as file ids, to a fixed count of numbers. With a width of 0 it is a set. An entry
 * takes 10 to 14 bytes, and as much again for each number, outside the heap. Keys are told apart by 60 of their bits,
 * so among ten million of them a given one is mistaken for another once in 10^11 times. They cannot be listed.
 */
export class DigestMap {
  readonly #stride: number;
  readonly #shards: Shard[] = [];
  #size = 0;

  constructor(width = 0) {
    this.#stride = 1 + width;
  }

  get size(): number {
    return this.#size;
  }

  has(digest: string): boolean {
    return this.get(digest) !== undefined;
  }

  get(digest: string): number[] | undefined {
    const cells = this.#shards[shardOf(digest)]?.cells;
    if (!cells) return undefined;
    const at = this.#placeOf(cells, markOf(digest));
    if (cells[at] === 0) return undefined;
    const values: number[] = [];
    for (let cell = at + 1; cell < at + this.#stride; cell++) values.push(cells[cell]!);
    return values;
  }

  set(digest: string, ...values: number[]): void {
    const shard = (this.#shards[shardOf(digest)] ??= { cells: new Float64Array(FIRST_SLOTS * this.#stride), used: 0 });
    const mark = markOf(digest);
    const at = this.#placeOf(shard.cells, mark);
    const isNew = shard.cells[at] === 0;
    shard.cells[at] = mark;
    shard.cells.set(values, at + 1);
    if (!isNew) return;
    this.#size++;
    if (++shard.used * this.#stride > FULL * shard.cells.length) this.#grow(shard);
  }

  /** Where the mark is, or where it would go. */
  #placeOf(cells: Float64Array, mark: number): number {
    let at = (mark % (cells.length / this.#stride)) * this.#stride;
    while (cells[at] !== 0 && cells[at] !== mark) at = (at + this.#stride) % cells.length;
    return at;
  }

  #grow(shard: Shard): void {
    const old = shard.cells;
    shard.cells = new Float64Array(Math.ceil((old.length / this.#stride) * GROWTH) * this.#stride);
    for (let from = 0; from < old.length; from += this.#stride) {
      if (old[from] === 0) continue;
      const to = this.#placeOf(shard.cells, old[from]!);
      for (let cell = 0; cell < this.#stride; cell++) shard.cells[to + cell] = old[from + cell]!;
    }
  }
}

const shardOf = (digest: string): number => (Number.parseInt(digest.slice(0, 2), 16) || 0) % SHARDS;

/** 52 bits, which a double holds exactly. It is never 0, nor NaN for a key that is no digest. */
const markOf = (digest: string): number => 1 + (Number.parseInt(digest.slice(2, 15), 16) || 0);
