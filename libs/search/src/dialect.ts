/** The few expressions in which DuckDB and Databricks SQL differ. */
export interface Dialect {
  /** How many of an array's strings match a regular expression as a whole. */
  countMatching(array: string, pattern: string): string;
  /** The dot product of an array and a vector. */
  dot(array: string, vector: readonly number[]): string;
}

export const DUCKDB: Dialect = {
  countMatching: (array, pattern) => `len(list_filter(${array}, lambda w: regexp_full_match(w, '${pattern}')))`,
  dot: (array, vector) => `list_dot_product(${array}, '[${vector.join()}]'::DOUBLE[])`,
};

export const DATABRICKS: Dialect = {
  countMatching: (array, pattern) => `size(filter(${array}, w -> w RLIKE '^(?:${pattern})$'))`,
  dot: (array, vector) =>
    `aggregate(zip_with(${array}, array(${vector.map((value) => `${value}D`).join()}), (a, b) -> a * b), 0D, (s, p) -> s + p)`,
};
