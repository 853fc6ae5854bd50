import { linkColumns, linksOfRow, readingsOfTarget } from '@pagelake/document';
import { messageOf } from '@pagelake/errors';
import type { Plan } from '@pagelake/fields/plan';
import type { Column } from '@pagelake/lake';
import type { DocumentIdentity, Phase, Processor, ProcessorContext, Row } from './api.ts';
import { FieldExtractor } from './built-in/extract.ts';
import { checkTablesOf, declare, givenIn, PHASES, takenIn } from './declarations.ts';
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
  /** The columns of pagelake's whose names this step or an earlier one has taken. */
  taken: string[];
  /** Those of them that are emptied before this step, as it is the first to use them in its own sense. */
  cleared: string[];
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
      const planned = new Map<Entry, Plan>();
      for (const entry of entries) {
        await within(entry, 'cannot start', async () => {
          const { docColumn } = PHASES[entry.phase];
          const Class = await findClass(entry.config.class, baseDir);
          if (entry.onlyToRedact && !(Class.prototype as Processor | undefined)?.redact) return;
          const processor = new Class(entry.config, docColumn);
          if (typeof processor.process !== 'function') throw new Error('its class has no process(rows) method.');
          await processor.setup?.();
          if (processor instanceof FieldExtractor) planned.set(entry, await processor.plan(baseDir));
          const tables = entry.onlyToRedact ? [] : declare(entry, processor, declared);
          const added = declared[entry.phase].columns;
          const taken = takenIn(entry.phase, added);
          const before = stepsOf(entry.phase).at(-1)?.taken ?? [];
          const cleared = taken.filter((name) => !before.includes(name) && !isSplittersColumn(name, added));
          steps.push({ entry, processor, tables, taken, cleared, columns: [...givenIn(entry.phase, added), ...added] });
        });
      }
      const extractions: Plan[] = [];
      for (const [entry, plan] of planned) {
        await within(entry, 'cannot start', () => checkTablesOf(plan, extractions, declared));
        extractions.push(plan);
      }
      const redacting = steps
        .filter(({ processor }) => processor.redact)
        .map(({ entry, processor }) => ({ label: entry.label, redacts: processor.redacts }));
      return { built: steps.length, declared, redacting, extractions };
    },

    async run(phase, given, document) {
      const { columns, tables } = declared[phase];
      const written = new Map(tables.map(({ name }): [string, Row[]] => [name, []]));
      let rows = given;
      for (const step of stepsOf(phase)) {
        for (const row of rows) for (const name of step.cleared) delete row[name];
        const first = { ...rows[0] };
        rows = await within(step.entry, 'failed', async () => {
          const made = await step.processor.process(rows, contextOf(step, document, written));
          const checked = checkRows(made, step.columns, withIdentity(phase, document, first, step.taken));
          if (step.processor.redact && !step.taken.includes('links')) await dropRedactedLinks(checked, step.processor);
          return checked;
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

/** A redactor that edits only the text of sections would leave its values in the targets of their links. */
async function dropRedactedLinks(rows: Row[], redactor: Processor): Promise<void> {
  for (const row of rows) {
    const links = linksOfRow(row);
    const kept = new Set(links);
    for (const link of links) {
      for (const reading of readingsOfTarget(link.url))
        if ((await redactor.redact?.(reading)) !== reading) kept.delete(link);
    }
    if (kept.size < links.length) Object.assign(row, linkColumns([...kept]));
  }
}

/** In release 0.1.0 DocSplitter added it, and a later processor could declare it again to read it. */
function isSplittersColumn(name: string, added: readonly Column[]): boolean {
  return name === 'last_page_number' && added.some((column) => column.name === name && column.type === 'integer');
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
