import {
  type Block,
  blockToMarkdown,
  leadingLines,
  type Page,
  pageMarker,
  type ParsedDocument,
} from '@pagelake/document';

/** Each page's Markdown, and the line of the document's text on which each block starts. */
export function writeText(
  pages: readonly Page[],
): Pick<ParsedDocument, 'text' | 'pages'> & { lineOf: Map<Block, number> } {
  const lineOf = new Map<Block, number>();
  let line = 1;
  const written = pages.map(({ number, blocks }) => {
    const parts: string[] = [];
    line++;
    for (const block of blocks) {
      const markdown = blockToMarkdown(block);
      if (markdown === '') continue;
      lineOf.set(block, line + leadingLines(block));
      parts.push(markdown);
      line += markdown.split('\n').length + 1;
    }
    if (parts.length === 0) line++;
    return { number, text: parts.join('\n\n') };
  });
  const text = written.map((page) => `${pageMarker(page.number)}\n${page.text && `${page.text}\n`}`).join('\n');
  return { text, pages: written, lineOf };
}
