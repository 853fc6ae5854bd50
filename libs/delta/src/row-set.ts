/** `end` is exclusive. */
export type RowRange = readonly [start: number, end: number];

/** Positions of rows in a data file, from 0. They are held as ranges, so a set is never larger than its stored form. */
export class RowSet {
  static readonly NONE = new RowSet([]);
  static readonly ALL = new RowSet([[0, Infinity]]);

  /** Ascending. No two touch. */
  readonly ranges: readonly RowRange[];

  /** The ranges may overlap and come in any order. */
  constructor(ranges: readonly RowRange[]) {
    const merged: [number, number][] = [];
    for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
      const last = merged.at(-1);
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else if (start < end) merged.push([start, end]);
    }
    this.ranges = merged;
  }

  get size(): number {
    return this.ranges.reduce((sum, [start, end]) => sum + end - start, 0);
  }

  union(other: RowSet): RowSet {
    return new RowSet(this.ranges.concat(other.ranges));
  }

  without(other: RowSet): RowSet {
    const left: RowRange[] = [];
    for (const [start, end] of this.ranges) {
      let from = start;
      for (const cut of other.within([start, end])) {
        left.push([from, cut[0]]);
        from = cut[1];
      }
      left.push([from, end]);
    }
    return new RowSet(left);
  }

  /** The parts of the set that lie in a range. */
  within([start, end]: RowRange): RowRange[] {
    let first = 0;
    for (let high = this.ranges.length; first < high;) {
      const middle = (first + high) >>> 1;
      if (this.ranges[middle]![1] <= start) first = middle + 1;
      else high = middle;
    }
    const parts: RowRange[] = [];
    for (let range; (range = this.ranges[first]) && range[0] < end; first++) {
      parts.push([Math.max(range[0], start), Math.min(range[1], end)]);
    }
    return parts;
  }
}
