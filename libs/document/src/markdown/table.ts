/** One wide row above many short ones would otherwise make a table grow with the square of its source. */
const MOST_FILLED_PLACES = 100_000;

/** Fills short rows with empty cells. If that takes too many, only the first row is filled. */
export function filledRows(rows: readonly (readonly string[])[]): string[][] {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const missing = rows.reduce((sum, row) => sum + width - row.length, 0);
  return rows.map((row, index) => {
    const length = index === 0 || missing <= MOST_FILLED_PLACES ? width : row.length;
    return Array.from({ length }, (_, at) => row[at] ?? '');
  });
}

/** A Markdown table whose first row is its header. Short rows are filled with empty cells. */
export function tableToMarkdown(rows: readonly (readonly string[])[]): string {
  const format = (row: readonly string[]): string =>
    `| ${row.map((text) => text.replaceAll('|', '\\|')).join(' | ')} |`;
  const [header = [], ...body] = filledRows(rows);
  return [format(header), format(header.map(() => '---')), ...body.map(format)].join('\n');
}

export function isTableDivider(line: string): boolean {
  return line.includes('|') && line.includes('-') && /^[\s|:-]+$/.test(line);
}

/** The cells of a Markdown table, row by row. */
export function tableFromMarkdown(markdown: string): string[][] {
  return markdown
    .split('\n')
    .filter((line, at) => at !== 1 || !isTableDivider(line))
    .map((line) =>
      line
        .trim()
        .replace(/^\||(?<!\\)\|$/g, '')
        .split(/(?<!\\)\|/)
        .map((cell) => cell.trim().replaceAll('\\|', '|')),
    );
}
