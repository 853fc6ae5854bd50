import { linkColumns, linksOfRow, markdownLinksIn, placeLinks, readingsOfTarget } from '@pagelake/document';
import type { LinkColumns, Section } from '@pagelake/document';
import type { Row } from '@pagelake/lake';
import type { Processors } from '@pagelake/processors';

/** Sections with their links as columns. A link goes if a redactor would change its target: half an address is no use. */
export async function withLinkColumns<S extends Section>(
  sections: readonly S[],
  processors: Processors,
): Promise<(Omit<S, 'links'> & LinkColumns)[]> {
  const all = sections.map(({ value, links = [] }) => placeLinks(value, [...markdownLinksIn(value), ...links]));
  const readings = [...new Set(all.flat().flatMap(({ url }) => readingsOfTarget(url)))];
  const redacted = readings.length > 0 ? await processors.redact(readings) : [];
  const personal = new Set(readings.filter((reading, at) => reading !== redacted[at]));
  const isSafe = (url: string): boolean =>
    personal.size === 0 || !readingsOfTarget(url).some((one) => personal.has(one));
  return sections.map((section, at) => ({ ...section, ...linkColumns(all[at]!.filter(({ url }) => isSafe(url))) }));
}

/** Processors split and redact `value`. Each row keeps the links whose words it still has. */
export function keepPlacedLinks(rows: Row[]): void {
  for (const row of rows) {
    const links = linksOfRow(row);
    if (links.length > 0) Object.assign(row, linkColumns(placeLinks(String(row.value ?? ''), links)));
  }
}
