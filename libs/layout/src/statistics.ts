/** The value below which the given share of the values lie; 0 if there are none. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? 0;
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export function countOf<T>(items: readonly T[], test: (item: T, at: number) => boolean): number {
  let count = 0;
  for (let at = 0; at < items.length; at++) if (test(items[at] as T, at)) count++;
  return count;
}

export function shareOf<T>(items: readonly T[], test: (item: T, at: number) => boolean): number {
  return items.length === 0 ? 0 : countOf(items, test) / items.length;
}

/** The size in which the middle character is set, which shrugs off headings, scripts and noisy estimates alike. */
export function mainSize(items: readonly { size: number; text: string }[]): number {
  const first = items[0]?.size ?? 0;
  let all = 0;
  let own = 0;
  for (const { size, text } of items) {
    all += text.length;
    if (size === first) own += text.length;
  }
  if (own === all || 2 * own > all) return first;
  let left = all / 2;
  return items.toSorted((a, b) => b.size - a.size).find((item) => (left -= item.text.length) <= 0)?.size ?? first;
}

/** Cuts a list wherever `breaks` says that an item does not belong with those before it. */
export function splitWhere<T>(items: readonly T[], breaks: (item: T, previous: T, group: T[]) => boolean): T[][] {
  const groups: T[][] = [];
  let group: T[] = [];
  for (let at = 0; at < items.length; at++) {
    const item = items[at] as T;
    if (at === 0 || breaks(item, items[at - 1] as T, group)) groups.push((group = [item]));
    else group.push(item);
  }
  return groups;
}

/** Sorts in place. Most lists here are in order already, which is much cheaper to check than to sort. */
export function sortedBy<T>(items: T[], compare: (a: T, b: T) => number): T[] {
  for (let at = 1; at < items.length; at++)
    if (compare(items[at - 1] as T, items[at] as T) > 0) return items.sort(compare);
  return items;
}
