import { type Block, isRunningMatter, placeLinks } from '@pagelake/document';
import { wordsIn } from './check.ts';

const STRUCK = /~~(.+?)~~/g;

/** Two blocks with this share of their words in common are the same passage. */
const SAME_PASSAGE = 0.8;

const vocabularyOf = ({ text }: Block): Set<string> => new Set([...wordsIn(text), ...(text.match(/\d+/g) ?? [])]);
const likenessOf = (a: Set<string>, b: Set<string>): number => a.intersection(b).size / (a.union(b).size || 1);

/** Claude gives no boxes. A block takes that of its passage in the text layer, by which figures find their captions. */
export function withLayerBoxes(reply: Block[], layer: Block[]): Block[] {
  const vocabularies = layer.map(vocabularyOf);
  return reply.map((block) => {
    const words = vocabularyOf(block);
    const same = layer.filter((_, at) => likenessOf(vocabularies[at]!, words) >= SAME_PASSAGE);
    return same.length === 1 ? { ...block, box: same[0]!.box } : block;
  });
}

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
  const vocabularies = reply.map(vocabularyOf);
  for (const source of layer.filter((block) => block.links?.length)) {
    const words = vocabularyOf(source);
    const likeness = vocabularies.map((own) => likenessOf(own, words));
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
