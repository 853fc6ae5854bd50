import type { Block } from '@pagelake/document';
import type { Run } from './runs.ts';

/** A heading fits on about one line. */
const LONGEST_HEADING = 100;
/** Type that is this much larger than the body's stands out without being bold. */
const LARGER = 1.15;
/** Word's size where nothing states one, in half points. */
const STANDARD_SIZE = 20;

/** Many authors make headings with bold or large type and no style. In a document without styled ones, these count. */
export function withUnstyledHeadings(blocks: Block[], runsOf: ReadonlyMap<Block, Run[]>): Block[] {
  if (blocks.some(({ kind }) => kind === 'heading')) return blocks;
  const written = (block: Block): Run[] => (runsOf.get(block) ?? []).filter(({ text }) => /\p{L}/u.test(text));
  const letters = new Map<number, number>();
  let [all, bold] = [0, 0];
  for (const { size = STANDARD_SIZE, text, bold: isBold } of blocks.flatMap(written)) {
    letters.set(size, (letters.get(size) ?? 0) + text.length);
    all += text.length;
    if (isBold) bold += text.length;
  }
  const body = [...letters].sort((a, b) => b[1] - a[1])[0]?.[0] ?? STANDARD_SIZE;

  const sizes = new Map<Block, number>();
  for (const block of blocks.slice(0, -1)) {
    const runs = written(block);
    const isShort = block.text.length <= LONGEST_HEADING && !/[.,;:]$/.test(block.text);
    if (runs.length === 0 || !isShort || block.traits.includes('bullet')) continue;
    const size = runs.reduce((least, run) => Math.min(least, run.size ?? STANDARD_SIZE), Infinity);
    const isBold = bold < all / 2 && size >= body && runs.every((run) => run.bold);
    if (isBold || size >= body * LARGER) sizes.set(block, size);
  }
  const levels = new Map([...new Set(sizes.values())].sort((a, b) => b - a).map((size, at) => [size, at + 1]));
  return blocks.map((block) =>
    sizes.has(block) ? { ...block, kind: 'heading', level: levels.get(sizes.get(block)!)! } : block,
  );
}
