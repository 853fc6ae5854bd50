import { PagelakeError } from '@pagelake/errors';
import { metadataOf } from '@pagelake/layout';
import type { Metadata, Section as WholeSection } from '@pagelake/document/model';
import { decodeText } from '@pagelake/encoding';
import { parseText } from '@pagelake/text';

export type { Box, Link, Metadata, SectionKind } from '@pagelake/document/model';
export type * from '@pagelake/processors/api';

/** pagelake always fills `section_path` and `last_page_number`. Sections that you make yourself need neither. */
export interface Section
  extends
    Omit<WholeSection, 'section_path' | 'last_page_number'>,
    Partial<Pick<WholeSection, 'section_path' | 'last_page_number'>> {}

export interface TextOptions {
  /** Shorter paragraphs yield no section. Headings are exempt. Unset, it is 10, and figures and their labels stay. */
  minParagraphLength?: number;
  /** Read the text as Markdown. */
  markdown?: boolean;
  /** The code page of bytes that are not Unicode, such as `gbk`. Without it, they must look like Windows-1252. */
  encoding?: string;
}

export interface PdfOptions extends Pick<TextOptions, 'minParagraphLength'> {
  /** With `never`, a page that needs OCR gives only what its text layer has. The default is `auto`. */
  ocr?: 'auto' | 'hard' | 'always' | 'never';
  /** The default is `tesseract`. */
  engine?: 'tesseract' | 'paddle' | 'claude';
  /** Tesseract languages, such as `eng+fra`. */
  lang?: string;
  password?: string;
  /** Read only the first pages. */
  maxPages?: number;
}

/**
 * The sections of a PDF, an image, an Office file or an e-mail, given by its path or its bytes, or of a web page, given
 * by its path. Attachments are left out. No lake is needed, and none is made.
 * It rejects with an error that names the cause, and has a stable `code`, when the file or a page cannot be read.
 */
export async function sectionsFromPdf(file: string | Uint8Array, options: PdfOptions = {}): Promise<Section[]> {
  if (Number.parseInt(process.versions.node) < 24) {
    throw new PagelakeError('usage', 'node_too_old', `pagelake needs Node 24, and this is ${process.version}.`);
  }
  const { readDocument } = await import('./read-document.ts');
  const { minParagraphLength, maxPages, ...named } = options;
  const values = { ...named, min_paragraph_length: minParagraphLength, max_pages_per_pdf: maxPages };
  return (await readDocument(file, values)).sections;
}

/** The sections of a text. Its pages are marked by `--- PDF Page N ---` lines or by form feeds. */
export function sectionsFromText(text: string | Uint8Array, options: TextOptions = {}): Section[] {
  const { minParagraphLength, markdown = false, encoding } = options;
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  return parseText(decodeText(bytes, { encoding }), { minParagraphLength, markdown }).sections;
}

/** Title, authors, abstract, keywords and the headings found. What cannot be told is null or empty. */
export function metadataFromSections(sections: readonly Section[]): Metadata {
  return metadataOf(sections);
}

/** The sections that hold the keyword, in any letter case unless `caseSensitive` is set. */
export function sectionsByKeyword<S extends Pick<Section, 'value'>>(
  sections: readonly S[],
  keyword: string,
  options: { caseSensitive?: boolean } = {},
): S[] {
  const fold = (text: string): string => (options.caseSensitive ? text : text.toLowerCase()).normalize('NFC');
  return sections.filter(({ value }) => fold(value).includes(fold(keyword)));
}
