import type { Box } from '@pagelake/document';

/**
 * The boxes of the connected areas whose levels lie from `low` to `high`, in the order of their first pixels.
 * It joins each row's runs to those above, which is several times quicker than filling pixel by pixel.
 */
export function blots(pixels: Uint8Array, width: number, low: number, high: number): Box[] {
  const boxes: Box[] = [];
  /** For each box, the earlier one that has taken it in, or itself. */
  const owners: number[] = [];
  const ownerOf = (blot: number): number => {
    while (owners[blot] !== blot) blot = owners[blot] = owners[owners[blot]!]!;
    return blot;
  };
  const join = (a: number, b: number): number => {
    if (a === b) return a;
    const first = Math.min(a, b);
    const other = boxes[a + b - first]!;
    owners[a + b - first] = first;
    reachOver(boxes[first]!, other[0], other[2], other[3]);
    return first;
  };

  // The start, the end and the blot of each run, in turn.
  let above: number[] = [];
  for (let y = 0; y * width < pixels.length; y++) {
    const runs = runsOf(pixels, y * width, width, low, high);
    for (let at = 0, from = 0; at < runs.length; at += 3) {
      const start = runs[at]!;
      const end = runs[at + 1]!;
      while (from < above.length && above[from + 1]! <= start) from += 3;
      let blot = -1;
      for (let over = from; over < above.length && above[over]! < end; over += 3) {
        const owner = ownerOf(above[over + 2]!);
        blot = blot < 0 ? owner : join(blot, owner);
      }
      if (blot < 0) owners.push((blot = boxes.push([start, y, end, y + 1]) - 1));
      else reachOver(boxes[blot]!, start, end, y + 1);
      runs[at + 2] = blot;
    }
    above = runs;
  }
  return boxes.filter((_, blot) => owners[blot] === blot);
}

function runsOf(pixels: Uint8Array, offset: number, width: number, low: number, high: number): number[] {
  const runs: number[] = [];
  let start = -1;
  for (let x = 0; x < width; x++) {
    const level = pixels[offset + x]!;
    if (level >= low && level <= high) {
      if (start < 0) start = x;
    } else if (start >= 0) {
      runs.push(start, x, 0);
      start = -1;
    }
  }
  if (start >= 0) runs.push(start, width, 0);
  return runs;
}

function reachOver(box: Box, left: number, right: number, bottom: number): void {
  box[0] = Math.min(box[0], left);
  box[2] = Math.max(box[2], right);
  box[3] = Math.max(box[3], bottom);
}
