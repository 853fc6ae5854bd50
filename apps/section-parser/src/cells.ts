import { cellsOf, type ParsedDocument } from '@pagelake/document';
import type { Row } from '@pagelake/lake';

/** The rows of `pdf_table_cells`, from the rows of `pdf_sections` as the last processor left them. */
export function cellRows(sections: readonly Row[], { grids }: ParsedDocument, fileName: string): Row[] {
  const final = sections.map((row) => ({
    kind: String(row.kind),
    value: String(row.value),
    paragraph_number: Number(row.paragraph_number),
    line_number: Number(row.line_number),
    page_number: Number(row.page_number),
  }));
  // Only the sections of a Markdown file keep their marks of emphasis.
  return cellsOf(final, grids, /\.md$/i.test(fileName)).map((cell) => ({ ...cell }));
}
