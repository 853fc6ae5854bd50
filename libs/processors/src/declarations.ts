import { isDeepStrictEqual } from 'node:util';
import type { Plan } from '@pagelake/fields/plan';
import { COLUMN_TYPES, type Column, type TableDefinition } from '@pagelake/lake/lake';
import { FIRST_TABLES, takenBy } from '@pagelake/lake/later-names';
import { PDF_OCR_RESULTS, PDF_SECTIONS, VERSION_COLUMNS } from '@pagelake/lake/tables';
import * as z from 'zod';
import type { Phase, Processor } from './api.ts';
import { parse } from './params.ts';
import type { Declarations, Entry, OwnTable } from './protocol.ts';

const isVersion = (name: string): boolean => VERSION_COLUMNS.some((column) => column.name === name.toLowerCase());
const givenColumns = (table: TableDefinition): Column[] => table.columns.filter(({ name }) => !isVersion(name));

export const PHASES = {
  1: { table: givenColumns(PDF_OCR_RESULTS), docColumn: 'extracted_text' },
  2: { table: givenColumns(PDF_SECTIONS), docColumn: 'value' },
} as const;

/** The newer columns of pagelake's whose names these processors have taken. Only `pdf_sections` has such columns. */
export const takenIn = (phase: Phase, added: readonly Column[]): string[] => (phase === 2 ? takenBy(added) : []);

/** The columns that pagelake gives a phase's rows, beside these added ones. */
export function givenIn(phase: Phase, added: readonly Column[]): Column[] {
  const taken = takenIn(phase, added);
  return PHASES[phase].table.filter(({ name }) => !taken.includes(name));
}

/** What SQL and Spark call the same types. */
const SYNONYMS: Record<string, string> = { int: 'integer', bigint: 'long', float: 'double', bool: 'boolean' };

const column = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z]\w*$/i, 'must be letters, digits and underscores, starting with a letter')
    .refine((name) => !isVersion(name), 'is the name of a column that pagelake fills'),
  type: z.preprocess(
    (type) =>
      typeof type === 'string' ? (SYNONYMS[type.toLowerCase()] ?? type.toLowerCase().replaceAll(' ', '')) : type,
    z.enum(COLUMN_TYPES, {
      error: ({ input }) => `is "${String(input)}" but must be one of ${COLUMN_TYPES.join(', ')}`,
    }),
  ),
  nullable: z.boolean().default(true),
});

const table = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z][a-z\d_]*$/, 'must be lower-case letters, digits and underscores, starting with a letter')
    .refine((name) => !FIRST_TABLES.some((own) => own.name === name), "is the name of one of pagelake's tables"),
  columns: z.array(column).min(1),
});

const declarations = z.object({ columns: z.array(column).nullish(), tables: z.array(table).nullish() });

/** Adds what the class and its entry declare to `declared`, and returns the tables that it may write. */
export function declare(entry: Entry, processor: Processor, declared: Record<Phase, Declarations>): OwnTable[] {
  const mine = declared[entry.phase];
  const unwritten = processor.reads?.find((name) => !mine.tables.some((known) => known.name === name));
  if (unwritten)
    throw new Error(`it reads the table "${unwritten}", which no processor before it in its phase writes.`);

  const sources = [{ columns: processor.columns, tables: processor.tables }, entry.config].map((source) =>
    parse(declarations, source),
  );
  for (const added of sources.flatMap((source) => source.columns ?? [])) {
    // Rows that were stored before the column existed read null.
    if (isNew(added, [...givenIn(entry.phase, [...mine.columns, added]), ...mine.columns]))
      mine.columns.push({ ...added, nullable: true });
  }
  const tables = sources.flatMap((source) => source.tables ?? []).map(withoutRepeats);
  for (const own of tables) {
    if (declared[entry.phase === 1 ? 2 : 1].tables.some(({ name }) => name === own.name)) {
      throw new Error(`the table "${own.name}" is written in the other phase. Give this one another name.`);
    }
    const known = mine.tables.find(({ name }) => name === own.name);
    if (!known) mine.tables.push(own);
    else if (!isDeepStrictEqual(known, own))
      throw new Error(`the table "${own.name}" is declared twice, with other columns.`);
  }
  return tables;
}

/** An extractor's tables are its alone. `plans` are those of the extractors before it. */
export function checkTablesOf(plan: Plan, plans: readonly Plan[], declared: Record<Phase, Declarations>): void {
  const tablesOf = ({ main, items }: Plan): { name: string }[] => [main, ...items];
  const others = [...declared[1].tables, ...declared[2].tables, ...plans.flatMap(tablesOf)];
  const twin = tablesOf(plan).find(({ name }) => others.some((other) => other.name === name));
  if (twin) throw new Error(`another processor writes the table "${twin.name}". Give params.table another name.`);
}

function withoutRepeats({ name, columns }: OwnTable): OwnTable {
  const kept: Column[] = [{ name: 'file_id', type: 'string', nullable: false }];
  for (const one of columns) if (isNew(one, kept)) kept.push(one);
  return { name, columns: kept.slice(1) };
}

/** Declaring a column again is harmless. Delta does not tell names apart by letter case. */
function isNew(added: Column, known: readonly Column[]): boolean {
  const twin = known.find(({ name }) => name.toLowerCase() === added.name.toLowerCase());
  if (twin && (twin.name !== added.name || twin.type !== added.type)) {
    throw new Error(`its column "${added.name}" (${added.type}) clashes with "${twin.name}" (${twin.type}).`);
  }
  return !twin;
}
