/** The few expressions in which DuckDB and Databricks SQL differ. */
export interface Dialect {
  /** Put before a named subquery that is read twice, so that it is computed once. */
  once: string;
  size(array: string): string;
  /** An array's last item, or null. */
  last(array: string): string;
  /** The dot product of an array and a vector. */
  dot(array: string, vector: readonly number[]): string;
}

export const DUCKDB: Dialect = {
  once: 'MATERIALIZED',
  size: (array) => `len(${array})`,
  last: (array) => `${array}[-1]`,
  dot: (array, vector) => `list_dot_product(${array}, '[${vector.join()}]'::DOUBLE[])`,
};

export const DATABRICKS: Dialect = {
  once: '',
  size: (array) => `size(${array})`,
  last: (array) => `try_element_at(${array}, -1)`,
  dot: (array, vector) =>
    `aggregate(zip_with(${array}, array(${vector.map((value) => `${value}D`).join()}), (a, b) -> a * b), 0D, (s, p) -> s + p)`,
};
