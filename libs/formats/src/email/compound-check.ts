// The package that reads a compound file follows its links and sizes blindly, so a loop in them would never end.

/** Where the header keeps each number. */
const HEADER = { shift: 30, tables: 44, directory: 48, miniTable: 60, moreTables: 68, moreCount: 72, firstTables: 76 };
const TABLES_IN_HEADER = 109;
/** Where an entry of the directory keeps each number. */
const ENTRY = { type: 66, left: 68, right: 72, child: 76, start: 116, size: 120, bytes: 128 };
const [STORAGE, STREAM] = [1, 2];
const MINI_SECTOR_BYTES = 64;
/** Shorter streams are kept in mini sectors. */
const LEAST_LARGE_STREAM = 4096;
/** Each forwarded message adds two levels. */
const DEEPEST_STORAGE = 100;

export function damaged(fault: string, cause?: unknown): Error {
  return new Error(`the Outlook message is damaged: ${fault}`, { cause });
}

/** Throws unless each sector and each entry is reached at most once, and each stream fits into its sectors. */
export function checkSectors(bytes: Buffer): void {
  const size = bytes[HEADER.shift] === 12 ? 4096 : 512;
  const numberAt = (at: number): number => {
    if (!(at >= 0 && at + 4 <= bytes.length)) throw damaged('it is cut short');
    return bytes.readInt32LE(at);
  };
  const placeOf = (sector: number): number => (sector + 1) * size;
  const numbersAt = (at: number, length: number): number[] => Array.from({ length }, (_, n) => numberAt(at + 4 * n));

  /** Follows the chains of one allocation table, which lies in these sectors. A negative number ends a chain. */
  const chainsOf = (table: readonly number[]): ((start: number) => number[]) => {
    const seen = new Set<number>();
    return (start) => {
      const chain: number[] = [];
      for (let sector = start; sector >= 0;) {
        if (seen.has(sector)) throw damaged('a sector is used twice');
        seen.add(sector);
        chain.push(sector);
        const part = table[Math.floor((sector * 4) / size)];
        sector = part === undefined ? -1 : numberAt(placeOf(part) + ((sector * 4) % size));
      }
      return chain;
    };
  };

  const tables = numbersAt(HEADER.firstTables, TABLES_IN_HEADER);
  const [count, moreCount] = [numberAt(HEADER.tables), numberAt(HEADER.moreCount)];
  if (Math.max(count, moreCount) * size > bytes.length) throw damaged('it is cut short');
  for (let left = moreCount, next = numberAt(HEADER.moreTables); left > 0 && next >= 0; left--) {
    tables.push(...numbersAt(placeOf(next), size / 4));
    next = tables.pop()!;
  }
  const large = chainsOf(tables.slice(0, count));
  const small = chainsOf(large(numberAt(HEADER.miniTable) || -1));
  const entries = large(numberAt(HEADER.directory)).flatMap((sector) =>
    Array.from({ length: size / ENTRY.bytes }, (_, at) => placeOf(sector) + at * ENTRY.bytes),
  );
  const root = entries[0] ?? -Infinity;
  large(numberAt(root + ENTRY.start));

  const seen = new Set([0]);
  const waiting = [{ index: numberAt(root + ENTRY.child), depth: 1 }];
  for (const { index, depth } of waiting) {
    if (index === -1) continue;
    const at = entries[index];
    if (at === undefined || seen.has(index) || depth > DEEPEST_STORAGE) throw damaged('its directory is not a tree');
    seen.add(index);
    waiting.push({ index: numberAt(at + ENTRY.left), depth }, { index: numberAt(at + ENTRY.right), depth });
    if (bytes[at + ENTRY.type] === STORAGE) waiting.push({ index: numberAt(at + ENTRY.child), depth: depth + 1 });
    const length = bytes[at + ENTRY.type] === STREAM ? numberAt(at + ENTRY.size) : 0;
    if (length === 0) continue;
    const start = numberAt(at + ENTRY.start);
    const room = length < LEAST_LARGE_STREAM ? small(start).length * MINI_SECTOR_BYTES : large(start).length * size;
    if (length < 0 || length > Math.min(room, bytes.length)) throw damaged('a stream is longer than its sectors');
  }
}
