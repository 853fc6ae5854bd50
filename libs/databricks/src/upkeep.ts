import { duration, HOUR, RETENTION_PROPERTY } from '@pagelake/delta/properties';
import type { Row, TableUpkeep } from '@pagelake/lake/lake';
import { quote, type TableName } from './names.ts';
import type { Warehouse } from './warehouse.ts';

/** Delta's retention for a table that names none. */
const DEFAULT_HOURS = 168;
/** A vacuum's two entries, with room for commits that other writers made meanwhile. */
const HISTORY_DEPTH = 20;

export async function maintainTable(
  warehouse: Warehouse,
  name: TableName,
  retentionHours: number,
  keepLonger: boolean,
): Promise<Omit<TableUpkeep, 'table'>> {
  const table = quote(...name);
  const [optimized] = await warehouse.all(`OPTIMIZE ${table}`);

  const properties = await warehouse.all(`SHOW TBLPROPERTIES ${table}`);
  const own = properties.find(({ key }) => key === RETENTION_PROPERTY)?.value as string | undefined;
  const [current, wanted] = [own ? duration(own) / HOUR : DEFAULT_HOURS, Math.ceil(retentionHours)];
  const set = (interval: string): Promise<unknown> =>
    warehouse.all(
      `ALTER TABLE ${table} SET TBLPROPERTIES ('${RETENTION_PROPERTY}' = '${interval.replace(/['\\]/g, '')}')`,
    );

  // A warehouse refuses a RETAIN clause that is shorter than the table's property, so the property is what is set.
  const shortens = wanted < current && !(own && keepLonger);
  if (shortens || wanted > current) await set(`interval ${wanted} hours`);
  let before: Row | undefined;
  try {
    [before] = await warehouse.all(`DESCRIBE HISTORY ${table} LIMIT 1`);
    await warehouse.all(`VACUUM ${table}`);
  } finally {
    // A shorter time is for this once: the owner's holds for whoever vacuums next.
    if (shortens)
      await (own ? set(own) : warehouse.all(`ALTER TABLE ${table} UNSET TBLPROPERTIES ('${RETENTION_PROPERTY}')`));
  }
  const history = await warehouse.all(`DESCRIBE HISTORY ${table} LIMIT ${HISTORY_DEPTH}`);
  const vacuum = history.find(
    (row) => row.operation === 'VACUUM START' && Number(row.version) > Number(before?.version),
  );
  return {
    filesCompacted: metric(optimized?.metrics, 'numFilesRemoved'),
    filesRemoved: metric(vacuum?.operationMetrics, 'numFilesToDelete'),
    bytesRemoved: metric(vacuum?.operationMetrics, 'sizeOfDataToDelete'),
  };
}

function metric(metrics: unknown, name: string): number {
  return Number((metrics as Row | undefined)?.[name] ?? 0);
}
