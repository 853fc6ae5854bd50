import { codeOf, PagelakeError } from '@pagelake/errors';
import { failureOf } from '@pagelake/events';
import {
  BUILT_IN_TABLES,
  hasOwn,
  LATER_TABLES,
  PDF_SECTIONS,
  perFileTable,
  takenBy,
  takenIn,
  withoutColumns,
} from '@pagelake/lake';
import type { Column, Lake, TableDefinition } from '@pagelake/lake';
import type { Logger } from '@pagelake/telemetry';
import { declaredIn, partsOf, type FileNews, type Part } from './rows.ts';

/** How a part fits the lake. `omitted` names the columns of pagelake's that give way to a processor's. */
interface Fit {
  definition: TableDefinition;
  omitted: string[];
}

const warned = new WeakMap<Lake, Set<string>>();

/**
 * Gives the tables the columns that results bring. A result whose columns clash with stored ones is turned into a
 * failure: its event would outlive any change of the settings, and hold up the sink for good.
 */
export async function admitColumns(all: FileNews[], lake: Lake, log: Logger): Promise<void> {
  if (!all.some(partsOf)) return;
  let stored = await lake.tables();
  const shapes = new Map<string, Promise<Fit | undefined>>();

  async function admit(part: Part): Promise<Fit | undefined> {
    const fit = fitOf(part, stored);
    if (!fit) {
      const said = warned.get(lake) ?? new Set();
      if (!said.has(part.table))
        log.warn(`${part.table} is a processor's table in this lake, so pagelake does not fill it.`);
      warned.set(lake, said.add(part.table));
      return undefined;
    }
    await lake.ensure(fit.definition);
    const before = stored.find(({ name }) => name === part.table);
    const grown = { ...fit.definition, columns: [...(before?.columns ?? []), ...fit.definition.columns] };
    stored = [...stored.filter((table) => table !== before), grown];
    return fit;
  }

  for (const news of all) {
    const parts = partsOf(news);
    if (!parts) continue;
    try {
      const tables: Part[] = [];
      for (const part of parts) {
        const shape = part.table + part.columns;
        if (!shapes.has(shape)) shapes.set(shape, admit(part));
        const fit = await shapes.get(shape);
        if (fit) tables.push({ ...part, omitted: fit.omitted });
      }
      Object.assign(news, { body: { tables } });
    } catch (error) {
      if (codeOf(error) !== 'column_changed') throw error;
      Object.assign(news, { status: 'failed', ...failureOf(error), body: null });
    }
  }
}

/** Undefined for rows of pagelake's whose table is a processor's. */
function fitOf(part: Part, stored: readonly TableDefinition[]): Fit | undefined {
  const declared = declaredIn(part);
  const later = LATER_TABLES.find(({ name }) => name === part.table);
  if (later) {
    const definition = perFileTable(part.table, declared);
    // No processor may declare a version column.
    const isPagelakes = declared.some(({ name }) => name === 'updated_at');
    const exists = stored.some(({ name }) => name === part.table);
    if (!exists || hasOwn(stored, later) === (isPagelakes || hasOwn([definition], later)))
      return { definition, omitted: [] };
    if (isPagelakes) return undefined;
    const message = `pagelake fills ${part.table} in this lake already. Give the processor's table another name.`;
    throw new PagelakeError('halt', 'column_changed', message);
  }
  const builtIn = BUILT_IN_TABLES.find(({ name }) => name === part.table);
  if (!builtIn) return { definition: perFileTable(part.table, declared), omitted: [] };
  const taken = builtIn === PDF_SECTIONS ? [...takenBy(declared), ...takenIn(stored)] : [];
  const { columns } = withoutColumns(builtIn, taken);
  const isIn = (among: readonly Column[], wanted: string): boolean => among.some(({ name }) => name === wanted);
  return {
    definition: { ...builtIn, columns: [...columns, ...declared.filter(({ name }) => !isIn(columns, name))] },
    omitted: taken.filter((name) => !isIn(declared, name)),
  };
}
