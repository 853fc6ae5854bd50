import type { Plan } from '@pagelake/fields/plan';
import type { Column } from '@pagelake/lake';
import type { DocumentIdentity, Phase, ProcessorConfig, Row } from './api.ts';

/** One entry of `process_df`. */
export interface Entry {
  phase: Phase;
  /** How messages name it: `process_df.phase_2[0] (example.Example)`. */
  label: string;
  config: ProcessorConfig & { class: string };
  /** It is built only if its class has a `redact` method, and only for that. */
  onlyToRedact?: boolean;
}

export interface OwnTable {
  name: string;
  /** Without the columns that the sink adds. */
  columns: Column[];
}

/** What one phase's processors add to the lake. */
export interface Declarations {
  /** Added to `pdf_ocr_results` in phase 1 and to `pdf_sections` in phase 2. */
  columns: Column[];
  tables: OwnTable[];
}

/** It survives JSON: timestamps are milliseconds and binary values are base64. */
export interface PhaseResult extends Declarations {
  rows: Row[];
  tables: (OwnTable & { rows: Row[] })[];
}

export interface Built {
  built: number;
  declared: Record<Phase, Declarations>;
  /** The processors that have a `redact` method. */
  redacting: { label: string; redacts?: readonly string[] }[];
  extractions: Plan[];
}

/** What the thread can be asked, by name. */
export interface Calls {
  build(entries: Entry[], baseDir: string): Promise<Built>;
  run(phase: Phase, rows: Row[], document: DocumentIdentity): Promise<PhaseResult>;
  redact(texts: string[]): Promise<string[]>;
  close(): Promise<void>;
}

export interface Request {
  call: keyof Calls;
  args: unknown[];
}

/** The thread says which processor it enters, so that a hang or a crash can be laid at the right door. */
export type Reply = { entered: string } | { result: unknown } | { problem: string };
