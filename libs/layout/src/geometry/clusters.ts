/** Groups items that are linked, directly or through others. Groups and their items keep the order given. */
export function clustersOf<T>(items: readonly T[], linked: (item: T) => readonly T[]): T[][] {
  const parents = new Map<T, T>();
  const rootOf = (item: T): T => {
    let root = item;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    for (let step = item; step !== root;) {
      const next = parents.get(step) ?? root;
      parents.set(step, root);
      step = next;
    }
    return root;
  };
  for (const item of items) {
    for (const other of linked(item)) {
      const root = rootOf(item);
      const otherRoot = rootOf(other);
      if (root !== otherRoot) parents.set(otherRoot, root);
    }
  }
  return parents.size === 0 ? items.map((item) => [item]) : [...Map.groupBy(items, rootOf).values()];
}
