import { type Block, isRunningMatter, placeLinks } from '@pagelake/document';
import { wordsIn } from './check.ts';

const STRUCK = /~~(.+?)~~/g;

/** The reply with the text layer's strikes, or null if the place of one is not certain. */
export function withStrikes(reply: Block[], layer: Block[]): Block[] | null {
  const blocks = [...reply];
  const struck = layer.flatMap(({ text }) => [...text.matchAll(STRUCK)].map((match) => match[1]!));
  for (const [words, all] of Map.groupBy(struck, (words) => words)) {
    const timesOf = (part: string): number => blocks.reduce((sum, { text }) => sum + text.split(part).length - 1, 0);
    const marked = timesOf(`~~${words}~~`);
    if (marked >= all.length) continue;
    if (marked > 0 || timesOf(words) !== all.length) return null;
    blocks.forEach((block, at) => (blocks[at] = { ...block, text: block.text.split(words).join(`~~${words}~~`) }));
  }
  return blocks;
}

/** The reply with the text layer's links, or null if it lacks the words of one. */
export function withLinks(reply: Block[], layer: Block[]): Block[] | null {
  const blocks = [...reply];
  for (const source of layer.filter((block) => block.links?.length)) {
    const words = new Set(wordsIn(source.text));
    const likeness = reply.map(({ text }) => {
      const own = new Set(wordsIn(text));
      return own.intersection(words).size / (own.union(words).size || 1);
    });
    const likeliest = [...reply.keys()].sort((a, b) => likeness[b]! - likeness[a]!);
    for (const link of placeLinks(source.text, source.links!)) {
      const at = likeliest.find((at) => placeLinks(blocks[at]!.text, [link]).length > 0);
      if (at !== undefined) blocks[at] = { ...blocks[at]!, links: [...(blocks[at]!.links ?? []), link] };
      // Running matter yields no section, so its links are stored nowhere.
      else if (!isRunningMatter(source)) return null;
    }
  }
  return blocks;
}

/** Text that no viewer shows is in no image, so Claude cannot have read it. */
export function hiddenTextOf(layer: Block[]): Block[] {
  return layer.filter(({ kind, box }) => kind === 'margin' && box === null);
}
