import { messageOf } from '@pagelake/errors';
import type { Column } from '@pagelake/lake';
import type { DocumentIdentity, Phase, Processor, ProcessorContext, Row } from './api.ts';
import { declare, PHASES } from './declarations.ts';
import { findClass } from './find-class.ts';
import { withIdentity } from './identity.ts';
import type { Calls, Declarations, Entry, OwnTable } from './protocol.ts';
import { checkRows, forJson, WrongRow } from './rows.ts';

interface Step {
  entry: Entry;
  processor: Processor;
  /** The columns that its rows may have: the table's, and those added up to and including this step. */
  columns: Column[];
  tables: OwnTable[];
}

/**
 * The processors in their order. `enter` is told of each before it gets control.
 * An error's message completes the sentence "Processor <label> ...".
 */
export function chain(enter: (label: string) => void): Calls {
  const steps: Step[] = [];
  const declared: Record<Phase, Declarations> = { 1: { columns: [], tables: [] }, 2: { columns: [], tables: [] } };
  const stepsOf = (phase: Phase): Step[] => steps.filter((step) => step.entry.phase === phase);

  async function within<T>(entry: Entry, failure: string, work: () => T | Promise<T>): Promise<T> {
    enter(entry.label);
    try {
      return await work();
    } catch (error) {
      throw error instanceof WrongRow ? error : new Error(`${failure}: ${messageOf(error)}`, { cause: error });
    }
  }

  return {
    async build(entries, baseDir) {
      for (const entry of entries) {
        await within(entry, 'cannot start', async () => {
          const { table, docColumn } = PHASES[entry.phase];
          const Class = await findClass(entry.config.class, baseDir);
          if (entry.onlyToRedact && !(Class.prototype as Processor | undefined)?.redact) return;
          const processor = new Class(entry.config, docColumn);
          if (typeof processor.process !== 'function') throw new Error('its class has no process(rows) method.');
          await processor.setup?.();
          const tables = entry.onlyToRedact ? [] : declare(entry, processor, declared);
          steps.push({ entry, processor, tables, columns: [...table, ...declared[entry.phase].columns] });
        });
      }
      const redacting = steps
        .filter(({ processor }) => processor.redact)
        .map(({ entry, processor }) => ({ label: entry.label, redacts: processor.redacts }));
      return { built: steps.length, declared, redacting };
    },

    async run(phase, given, document) {
      const { columns, tables } = declared[phase];
      const written = new Map(tables.map(({ name }): [string, Row[]] => [name, []]));
      let rows = given;
      for (const step of stepsOf(phase)) {
        const first = { ...rows[0] };
        rows = await within(step.entry, 'failed', async () => {
          const made = await step.processor.process(rows, contextOf(step, document, written));
          return checkRows(made, step.columns, withIdentity(phase, document, first));
        });
      }
      return {
        rows: forJson(rows, columns),
        columns,
        tables: tables.map((table) => ({ ...table, rows: forJson(written.get(table.name)!, table.columns) })),
      };
    },

    async redact(given) {
      const texts = [...given];
      for (const { entry, processor } of stepsOf(1)) {
        await within(entry, 'failed', async () => {
          for (const [index, text] of texts.entries()) {
            const redacted: unknown = processor.redact ? await processor.redact(text) : text;
            if (typeof redacted !== 'string') throw new Error('redact(text) must return a string.');
            texts[index] = redacted;
          }
        });
      }
      return texts;
    },

    async close() {
      for (const { entry, processor } of steps) await within(entry, 'failed to close', () => processor.close?.());
    },
  };
}

function contextOf(step: Step, document: DocumentIdentity, written: Map<string, Row[]>): ProcessorContext {
  const undeclared = (name: string): Error => new Error(`the table "${name}" is not declared under "tables".`);
  return {
    document: { ...document },
    write(name, rows) {
      const table = step.tables.find((own) => own.name === name);
      if (!table) throw undeclared(name);
      const columns: Column[] = [{ name: 'file_id', type: 'string', nullable: false }, ...table.columns];
      const checked = checkRows(rows, columns, (row) => ({ ...row, file_id: document.file_id }), name);
      for (const row of checked) written.get(name)!.push(row);
    },
    read(name) {
      if (!written.has(name)) throw undeclared(name);
      return structuredClone(written.get(name)!);
    },
  };
}
