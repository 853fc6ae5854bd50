import type { Settings } from '@pagelake/config';
import type { Plan } from '@pagelake/fields/plan';
import type { DocumentIdentity, Phase, Row } from './api.ts';
import type { Declarations, Entry, PhaseResult } from './protocol.ts';
import { ProcessorThread } from './thread.ts';

export interface Processors {
  has(phase: Phase): boolean;
  /** What each `extract.FieldExtractor` asks for. The caller carries these out, after phase 2. */
  extractions: readonly Plan[];
  /** Every added column and own table, so that they can exist before they have rows. */
  declared(phase: Phase): Declarations;
  /** Throws an `input` error that names the processor when one throws, hangs or makes a wrong row. */
  run(phase: Phase, rows: Row[], document: DocumentIdentity): Promise<PhaseResult>;
  /** The same texts in the same order, after the `redact` method of each phase-1 processor. Nulls stay. */
  redact<T extends string | null>(texts: readonly T[]): Promise<(string | T)[]>;
  close(): Promise<void>;
}

/** Builds the configured processors, or throws a `usage` error that names the entry. With none, nothing starts. */
export async function loadProcessors(settings: Settings): Promise<Processors> {
  const entries = [...entriesOf(settings, 1), ...entriesOf(settings, 2)];
  const has = (phase: Phase): boolean => entries.some((entry) => entry.phase === phase);
  const threads = Array.from(
    { length: entries.length ? settings.processor_workers : 0 },
    () => new ProcessorThread(entries, settings.baseDir, settings.processor_timeout_seconds),
  );
  const built = await threads[0]?.start();
  const leastBusy = (): ProcessorThread => threads.reduce((best, one) => (one.load < best.load ? one : best));

  return {
    has,
    extractions: built?.extractions ?? [],
    declared: (phase) => built?.declared[phase] ?? { columns: [], tables: [] },
    run: async (phase, rows, document) =>
      has(phase) ? leastBusy().call('run', phase, rows, document) : { rows, columns: [], tables: [] },
    async redact(texts) {
      if (!has(1)) return [...texts];
      const given = texts.map((text) => text ?? '');
      const redacted = await leastBusy().call('redact', given);
      return texts.map((text, index) => (text === null ? text : redacted[index]!));
    },
    async close() {
      await Promise.all(threads.map((thread) => thread.close()));
    },
  };
}

export function entriesOf(settings: Settings, phase: Phase): Entry[] {
  return settings.process_df[`phase_${phase}`].map((config, index) => ({
    phase,
    config,
    label: `process_df.phase_${phase}[${index}] (${config.class})`,
  }));
}
