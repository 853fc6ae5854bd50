export interface TextPage {
  number: number;
  text: string;
}

/** A stretch of the file that lies on one page. The file is its stretches' `opener + text`, in order. */
export interface Stretch extends TextPage {
  /** The marker line or form feed before it. */
  opener: string;
}

const MARKER = /(?<![^\n])([^\S\n]*-{3,}[^\S\n]*PDF[^\S\n]*Page[^\S\n]*(\d{1,9})[^\S\n]*-{3,}[^\S\n]*(?:\n|$))/gi;

/** The pages of a text, by its `--- PDF Page N ---` lines or else its form feeds. Each number comes once. */
export function splitTextPages(text: string): TextPage[] {
  return pagesOf(stretchesOf(text));
}

export function pagesOf(stretches: readonly Stretch[]): TextPage[] {
  return [...textByPage(stretches)].map(([number, page]) => ({ number, text: page }));
}

export function stretchesOf(text: string): Stretch[] {
  const [preamble = '', ...marked] = text.split(MARKER);
  if (marked.length === 0) return betweenFormFeeds(text);
  const stretches: Stretch[] = [];
  for (let at = 0; at < marked.length; at += 3) {
    stretches.push({ opener: marked[at]!, number: Number(marked[at + 1]), text: marked[at + 2]! });
  }
  // Some tools count from 0, and the tables count from 1.
  if (stretches.some(({ number }) => number === 0)) for (const stretch of stretches) stretch.number++;
  const number = preamble.trim() ? 1 : stretches[0]!.number;
  return [{ opener: '', number, text: preamble }, ...stretches];
}

function betweenFormFeeds(text: string): Stretch[] {
  const parts = text.split('\f');
  // pdftotext ends every page with a form feed, the last one too.
  const last = parts.length > 1 && !parts.at(-1)!.trim() ? parts.length - 1 : parts.length;
  return parts.map((part, index) => ({ opener: index ? '\f' : '', number: Math.min(index + 1, last), text: part }));
}

function textByPage(stretches: readonly TextPage[]): Map<number, string> {
  const textOf = ({ text }: TextPage): string => text.trimEnd().replace(/^\s*\n/, '');
  const pages = Map.groupBy(stretches, ({ number }) => number);
  return new Map([...pages].map(([number, own]) => [number, own.map(textOf).filter(Boolean).join('\n\n')]));
}

/** Puts edited pages in place of the originals. The blank lines around them stay, so line numbers move least. */
export function withEdits(stretches: readonly Stretch[], edited: readonly TextPage[]): Stretch[] {
  const before = textByPage(stretches);
  const after = textByPage(edited);
  if ([...after.keys()].some((number) => !before.has(number))) {
    return [...after].map(([number, text]) => ({ opener: `--- PDF Page ${number} ---\n`, number, text: `${text}\n` }));
  }
  const placed = new Set<number>();
  return stretches.map((stretch, index) => {
    const { number, text } = stretch;
    if (after.get(number) === before.get(number)) return stretch;
    const blank = !text.trim();
    if (blank && (before.get(number) !== '' || stretches[index + 1]?.number === number)) return stretch;
    const content = placed.has(number) ? '' : (after.get(number) ?? '');
    placed.add(number);
    if (blank) return { ...stretch, text: `${content}\n` };
    return { ...stretch, text: (/^\s*\n/.exec(text)?.[0] ?? '') + content + text.slice(text.trimEnd().length) };
  });
}
