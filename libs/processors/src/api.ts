import type { ColumnType, Row } from '@pagelake/delta/schema';

export type { ColumnType, Row };

/** Phase 1 runs on a document's pages, phase 2 on its sections. */
export type Phase = 1 | 2;

export interface ColumnDeclaration {
  name: string;
  type: ColumnType;
  /** True unless set. Only a column of a processor's own table may refuse nulls. */
  nullable?: boolean;
}

/** A table of the processor's own. It also gets `file_id`, by which its rows are replaced. */
export interface TableDeclaration {
  name: string;
  columns: ColumnDeclaration[];
}

/** The processor's whole entry in the settings. */
export interface ProcessorConfig {
  class?: string;
  params?: Record<string, unknown>;
  [key: string]: unknown;
}

export interface DocumentIdentity {
  file_id: string;
  file_path: string;
  doc_id: string;
  attachment_name: string;
  /** Null unless the document came from CouchDB, as is `db_name`. */
  url: string | null;
  db_name: string | null;
}

export interface ProcessorContext {
  document: DocumentIdentity;
  /** Adds rows to a table that this processor declares. A wrong row throws. */
  write(table: string, rows: readonly Row[]): void;
  /** What this phase's processors have written to a table for this document so far. Undeclared tables throw. */
  read(table: string): Row[];
}

export interface Processor {
  /** Columns that it adds, beside any in its settings entry. */
  readonly columns?: readonly ColumnDeclaration[];
  /** Tables that it writes, beside any in its settings entry. */
  readonly tables?: readonly TableDeclaration[];
  /** Tables that it reads. The start fails unless an earlier processor of its phase writes them. */
  readonly reads?: readonly string[];
  /** Runs once before the first document. Throwing here or in the constructor stops the start. */
  setup?(): void | Promise<void>;
  /** Gets all rows of one document and may change, drop or add rows. Throwing fails that file only. */
  process(rows: Row[], context: ProcessorContext): Row[] | Promise<Row[]>;
  /** In phase 1, edits text that reaches the tables beside the pages: a PDF's title, author, producer and outline. */
  redact?(text: string): string | Promise<string>;
  /**
   * Names what a processor with `redact` removes, so that a lake accepts other params that remove as much. Without it,
   * any change of params counts as another redactor. Empty means that it removes nothing.
   */
  readonly redacts?: readonly string[];
  close?(): void | Promise<void>;
}

/** `docColumn` holds each row's text: `extracted_text` in phase 1 and `value` in phase 2. */
export type ProcessorClass = new (config: ProcessorConfig, docColumn: string) => Processor;
