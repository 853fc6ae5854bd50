import type { Column, ColumnType, TableDefinition } from './lake.ts';

/** A type that ends in `?` is nullable. */
function columns(types: Record<string, ColumnType | `${ColumnType}?`>): Column[] {
  return Object.entries(types).map(([name, type]) => ({
    name,
    type: type.replace('?', '') as ColumnType,
    nullable: type.endsWith('?'),
  }));
}

/** The sink fills these in every per-file table. They let each table refuse an older result by itself. */
export const VERSION_COLUMNS = columns({ ingestion_timestamp: 'timestamp', updated_at: 'timestamp' });

/** A table whose rows are replaced file by file. */
export function perFileTable(name: string, own: readonly Column[]): TableDefinition {
  const id = own.some((column) => column.name === 'file_id') ? [] : columns({ file_id: 'string' });
  const version = VERSION_COLUMNS.filter((column) => !own.some(({ name }) => name === column.name));
  return { name, key: 'file_id', columns: [...id, ...own, ...version] };
}

export const PDF_SOURCE = perFileTable(
  'pdf_source',
  columns({
    file_path: 'string',
    file_name: 'string',
    file_size: 'long',
    file_content: 'binary?',
    content_uri: 'string?',
    content_sha256: 'string?',
    modification_time: 'timestamp',
    ingestion_timestamp: 'timestamp',
    processing_status: 'string',
    processing_attempts: 'integer',
    last_error: 'string?',
    relative_path: 'string',
    source_etag: 'string?',
    source_document: 'map<string,string>?',
    earlier_attempts: 'integer?',
    last_error_code: 'string?',
    pagelake_version: 'string?',
    settings: 'string?',
    page_limit: 'integer?',
    parent_file_id: 'string?',
    attachment_ids: 'array<string>?',
  }),
);

export const PDF_PROFILE = perFileTable(
  'pdf_profile',
  columns({
    path: 'string',
    size_bytes: 'long',
    total_pages: 'integer?',
    trimmed: 'boolean',
    trimmed_path: 'string?',
    pages_after_trim: 'integer?',
    error: 'string?',
    encrypted: 'boolean',
    producer: 'string?',
  }),
);

export const PDF_OCR_RESULTS = perFileTable(
  'pdf_ocr_results',
  columns({
    result_id: 'string',
    file_id: 'string',
    page_number: 'integer',
    total_pages: 'integer',
    extracted_text: 'string?',
    extraction_confidence: 'double?',
    processing_timestamp: 'timestamp',
    processing_duration_ms: 'long',
    claude_model: 'string?',
    extraction_status: 'string',
    error_message: 'string?',
    extraction_method: 'string',
    input_tokens: 'integer?',
    output_tokens: 'integer?',
    cost_usd: 'double?',
    routing_reason: 'string?',
    layout_doubt: 'string?',
  }),
);

export const PDF_DOCUMENTS = perFileTable(
  'pdf_documents',
  columns({
    doc_id: 'string',
    attachment_name: 'string',
    text: 'string',
    title: 'string?',
    authors: 'array<string>',
    abstract: 'string?',
    keywords: 'array<string>',
    sections_found: 'array<string>',
  }),
);

export const PDF_SECTIONS = perFileTable(
  'pdf_sections',
  columns({
    value: 'string',
    doc_id: 'string',
    attachment_name: 'string',
    paragraph_number: 'integer',
    line_number: 'integer',
    page_number: 'integer',
    file_id: 'string',
    empirical_page_number: 'string?',
    kind: 'string',
    heading_level: 'integer?',
    section_name: 'string?',
    bbox: 'array<double>?',
    section_path: 'array<string>?',
    last_page_number: 'integer?',
    links: 'array<string>?',
    link_texts: 'array<string>?',
    link_starts: 'array<double>?',
  }),
);

/** It exists only in a lake that was given the setting `figures`. */
export const PDF_FIGURES = perFileTable(
  'pdf_figures',
  columns({
    figure_number: 'integer',
    page_number: 'integer',
    bbox: 'array<double>',
    caption: 'string?',
    image_uri: 'string',
    after_paragraph: 'integer',
  }),
);

/** It exists only in a lake that was given the setting `chunks`. */
export const PDF_CHUNKS = perFileTable(
  'pdf_chunks',
  columns({
    chunk_id: 'string',
    chunk_number: 'integer',
    text: 'string',
    section_path: 'array<string>',
    kinds: 'array<string>',
    tokens: 'integer',
    page_number: 'integer',
    last_page_number: 'integer',
    first_paragraph: 'integer',
    last_paragraph: 'integer',
    embedding: 'array<double>?',
    embedding_model: 'string?',
  }),
);

export const PDF_TABLE_CELLS = perFileTable(
  'pdf_table_cells',
  columns({
    paragraph_number: 'integer',
    row_number: 'integer',
    column_number: 'integer',
    row_span: 'integer',
    column_span: 'integer',
    is_header: 'boolean',
    text: 'string',
    number: 'double?',
    page_number: 'integer',
    bbox: 'array<double>?',
  }),
);

export const PDF_PROCESSING_STATE: TableDefinition = {
  name: 'pdf_processing_state',
  key: 'run_id',
  columns: columns({
    run_id: 'string',
    run_timestamp: 'timestamp',
    processing_mode: 'string',
    files_processed: 'integer',
    files_succeeded: 'integer',
    files_failed: 'integer',
    total_pages_processed: 'integer',
    processing_duration_seconds: 'double',
    configuration: 'string',
    input_tokens: 'long',
    output_tokens: 'long',
    cost_usd: 'double?',
  }),
};

export const PDF_AUDIT_LOG: TableDefinition = {
  name: 'pdf_audit_log',
  key: 'audit_id',
  columns: columns({
    audit_id: 'string',
    event_timestamp: 'timestamp',
    actor: 'string',
    action: 'string',
    details: 'string',
    file_ids: 'array<string>',
    run_id: 'string?',
  }),
};

export const BUILT_IN_TABLES = [
  PDF_SOURCE,
  PDF_PROFILE,
  PDF_OCR_RESULTS,
  PDF_DOCUMENTS,
  PDF_SECTIONS,
  PDF_TABLE_CELLS,
  PDF_PROCESSING_STATE,
  PDF_AUDIT_LOG,
];
