import { linksOfRow, tableTexts } from '@pagelake/document';
import { PDF_FIGURES, PDF_SECTIONS } from '@pagelake/lake';
import type { SectionRow } from '../api.ts';
import type { Figure, PageContent, Section } from '../content-api.ts';
import { cellShapes, gridOf, hasEmphasis } from './grids.ts';
import type { Tables } from './tables.ts';

const LINK_COLUMNS = ['links', 'link_texts', 'link_starts'];

export async function pageContent(tables: Tables, id: string, page: number): Promise<PageContent> {
  const [parts, sections, figures] = await Promise.all([
    tables.rows<Pick<PageContent, 'extracted_text'>>(
      'SELECT extracted_text FROM pdf_ocr_results WHERE file_id = ? AND page_number = ?',
      [id, page],
    ),
    sectionsOn(tables, id, page),
    figuresOn(tables, id, page),
  ]);
  // A processor of phase 1 may have split the page into several rows.
  const texts = parts.flatMap(({ extracted_text }) => extracted_text ?? []);
  return {
    page_number: page,
    extracted_text: texts.length > 0 ? texts.join('\n\n') : null,
    sections: sections.filter(({ page_number }) => page_number === page),
    continued: sections.filter(({ page_number }) => page_number < page).map((section) => ({ ...section, bbox: null })),
    figures,
  };
}

async function sectionsOn(tables: Tables, file_id: string, page: number): Promise<Section[]> {
  const links = (await tables.has(PDF_SECTIONS, LINK_COLUMNS)) ? LINK_COLUMNS : [];
  const lastPage = (await tables.has(PDF_SECTIONS, ['last_page_number'])) ? 'last_page_number' : 'page_number';
  const rows = await tables.rows<SectionRow & Record<string, unknown>>(
    `SELECT paragraph_number, page_number, empirical_page_number, kind, value, bbox, ${['attachment_name', ...links].join()}
     FROM pdf_sections WHERE file_id = ? AND page_number <= ? AND coalesce(${lastPage}, page_number) >= ?
     ORDER BY paragraph_number`,
    [file_id, page, page],
  );
  const places = rows.flatMap(({ kind, paragraph_number }) => (kind === 'table' ? { file_id, paragraph_number } : []));
  const shapesOf = await cellShapes(tables, places);
  return rows.map((row) => {
    const { paragraph_number, page_number, empirical_page_number, kind, value, bbox } = row;
    const texts = kind === 'table' ? tableTexts(value, hasEmphasis(String(row.attachment_name))) : [];
    const grid = texts.length > 0 ? gridOf(texts, shapesOf({ file_id, paragraph_number })) : null;
    return { paragraph_number, page_number, empirical_page_number, kind, value, bbox, links: linksOfRow(row), grid };
  });
}

async function figuresOn(tables: Tables, id: string, page: number): Promise<Figure[]> {
  if (!(await tables.has(PDF_FIGURES))) return [];
  const rows = await tables.rows<Omit<Figure, 'image_id'> & { image_uri: string }>(
    `SELECT figure_number, bbox, caption, after_paragraph, image_uri
     FROM pdf_figures WHERE file_id = ? AND page_number = ? ORDER BY figure_number`,
    [id, page],
  );
  return rows.map(({ image_uri, ...figure }) => ({ ...figure, image_id: /(\w*)\.png$/.exec(image_uri)?.[1] ?? '' }));
}
