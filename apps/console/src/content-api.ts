// The part of the API that carries what documents say: their tables, figures, fields, and the passages of a search.
import type { Link } from '@pagelake/document';
import type { Paged, PageDetail, SectionRow } from './api.ts';

export const MATCHES = ['ranked', 'semantic', 'hybrid', 'keyword'] as const;
export const SECTION_KINDS = ['paragraph', 'heading', 'list_item', 'table', 'caption', 'footnote'] as const;

export type Match = (typeof MATCHES)[number];
export type PageBox = SectionRow['bbox'];

export interface Cell {
  text: string;
  row_span: number;
  column_span: number;
  is_header: boolean;
}

/** Rows of cells, listed as in HTML: a place that a span covers is left out. */
export type Grid = Cell[][];

export interface Section extends SectionRow {
  links: Link[];
  /** Null for a section that is not a table. */
  grid: Grid | null;
}

export interface Figure {
  figure_number: number;
  bbox: PageBox;
  caption: string | null;
  after_paragraph: number;
  /** Names its crop. */
  image_id: string;
}

export interface PageContent extends PageDetail {
  sections: Section[];
  /** The sections that began on an earlier page and run onto this one. Their boxes are not on it, so they have none. */
  continued: Section[];
  figures: Figure[];
}

export interface Metadata {
  authors: string[];
  abstract: string | null;
  keywords: string[];
  producer: string | null;
  encrypted: boolean;
  modification_time: string;
  /** The file that this one is attached to. */
  parent: { file_id: string; file_name: string } | null;
  attachments: { file_id: string; file_name: string }[];
}

export interface FieldValue {
  field: string;
  item_number: number | null;
  value: string | null;
  quote: string | null;
  verified: boolean;
  page_number: number | null;
  bbox: PageBox;
  paragraph_number: number | null;
}

export interface FieldTable {
  name: string;
  /** It has a row for each line item, and not one for the document. */
  has_items: boolean;
  /** In the schema's order, with those for which the document gave no value. */
  fields: string[];
  values: FieldValue[];
}

export interface Passage {
  file_id: string;
  file_name: string;
  page_number: number;
  paragraph_number: number;
  section_path: string[];
  /** Its text outside tables, cut to the part that matches. */
  excerpt: string;
  /** Each with its header and the rows that match best. */
  tables: { grid: Grid; rows_left_out: number }[];
  /** The query's words as this passage spells them. A search by keyword has none. */
  words: string[];
}

export interface Passages extends Paged<Passage> {
  match: Match;
  /** What the search could not cover. */
  notes: string[];
}
