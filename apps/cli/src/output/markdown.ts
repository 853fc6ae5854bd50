import { linksOfRow, withMarkdownLinks } from '@pagelake/document';
import type { Row } from '@pagelake/lake';

/** A row of `pdf_sections` as Markdown. */
export function markdownOf(row: Row): string {
  const { kind, heading_level } = row;
  const text = withMarkdownLinks(String(row.value ?? ''), linksOfRow(row));
  if (kind === 'heading') return `${'#'.repeat(Math.min(Number(heading_level ?? 2), 6))} ${text}`;
  return kind === 'list_item' && !/^([-*+]|\d+[.)])\s/.test(text) ? `- ${text.replace(/^[•◦▪]\s*/, '')}` : text;
}
