/** A Markdown table whose first row is its header. Short rows are filled with empty cells. */
export function tableToMarkdown(rows: readonly (readonly string[])[]): string {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const format = (row: readonly string[]): string =>
    `| ${Array.from({ length: width }, (_, at) => (row[at] ?? '').replaceAll('|', '\\|')).join(' | ')} |`;
  const [header = [], ...body] = rows;
  return [format(header), format(Array<string>(width).fill('---')), ...body.map(format)].join('\n');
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
