import { perFileTable } from './tables.ts';

/** It exists only in a lake where `extract.FieldExtractor` has run. */
export const PDF_FIELD_EVIDENCE = perFileTable('pdf_field_evidence', [
  { name: 'table_name', type: 'string', nullable: false },
  { name: 'field', type: 'string', nullable: false },
  { name: 'item_number', type: 'integer', nullable: true },
  { name: 'value', type: 'string', nullable: true },
  { name: 'quote', type: 'string', nullable: true },
  { name: 'verified', type: 'boolean', nullable: false },
  { name: 'page_number', type: 'integer', nullable: true },
  { name: 'bbox', type: 'array<double>', nullable: true },
  { name: 'paragraph_number', type: 'integer', nullable: true },
]);
