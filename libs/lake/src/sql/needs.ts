import type { DuckDBConnection } from '@duckdb/node-api';

/** The fields that matter here of a node of DuckDB's syntax tree. */
interface Node {
  type?: string;
  children?: Node[];
  left?: Node;
  right?: Node;
  column_names?: string[];
  column_name_alias?: string[];
  identifier?: string;
  value?: { value?: unknown };
  from_table?: Node;
  where_clause?: Node;
  table_name?: string;
  show_type?: string;
  sample?: unknown;
}

/** What a statement reads of the tables, as far as its text tells. */
export interface Needs {
  /** A column that it reads without naming it is missed, and reading that from a copy fails rather than misleads. */
  mayRead(table: string, column: string): boolean;
  /** The only keys whose rows can affect the result. Undefined where any can. */
  keys(table: string, key: string): string[] | undefined;
}

export async function needsOf(
  connection: DuckDBConnection,
  sql: string,
  parameters: readonly (string | number)[],
): Promise<Needs> {
  const parsed = await connection.runAndReadAll(
    'SELECT json_serialize_sql(?::VARCHAR, skip_null := true, skip_empty := true)',
    [sql],
  );
  const nodes: Node[] = [];
  const { statements } = JSON.parse(String(parsed.getRows()[0]?.[0]), (_, value: unknown) => {
    if (typeof value === 'object' && value !== null) nodes.push(value);
    return value;
  }) as { statements?: { node: Node }[] };
  const top = statements?.[0]?.node;
  const words = new Set(sql.toLowerCase().match(/\w+/g));
  const describes = top?.from_table?.show_type === 'DESCRIBE';
  const hasStar = nodes.some(({ type }) => type === 'STAR');
  const tables = nodes.filter(({ type }) => type === 'BASE_TABLE');
  const from = top?.from_table;
  const isPlain = tables.length === 1 && from === tables[0] && !from?.column_name_alias && !from?.sample;
  const hasCte = nodes.some((node) => 'cte_map' in node);
  return {
    mayRead: (table, column) =>
      !describes && words.has(table.toLowerCase()) && (hasStar || words.has(column.toLowerCase())),
    keys: (table, key) =>
      isPlain && !hasCte && from?.table_name?.toLowerCase() === table.toLowerCase()
        ? keysIn(top?.where_clause, key, parameters)
        : undefined,
  };
}

/** The values in `key = x` or `key IN (x, y)`, where that is the condition or one of its conjuncts. */
function keysIn(
  condition: Node | undefined,
  key: string,
  parameters: readonly (string | number)[],
): string[] | undefined {
  const { type, children = [], left, right } = condition ?? {};
  if (type === 'CONJUNCTION_AND') return children.map((child) => keysIn(child, key, parameters)).find(Boolean);
  const [column, ...operands] = type === 'COMPARE_EQUAL' ? [left, right] : type === 'COMPARE_IN' ? children : [];
  if (column?.column_names?.length !== 1 || column.column_names[0]?.toLowerCase() !== key.toLowerCase())
    return undefined;
  const values = operands.map((operand) =>
    operand?.type === 'VALUE_PARAMETER' ? parameters[Number(operand.identifier) - 1] : operand?.value?.value,
  );
  return values.every((value) => typeof value === 'string') ? values : undefined;
}
