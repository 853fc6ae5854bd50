import type { Dialect } from './dialect.ts';
import type { Sql } from './passages.ts';
import { referenceWeight } from './references.ts';
import { candidatesPattern, type Term } from './terms.ts';

/** The usual values: how soon a repeated word stops counting, and how much a long passage is marked down. */
const K1 = 1.2;
const B = 0.75;

/**
 * The best passages by BM25. `passages` gives `file_id`, `chunk`, `place`, `heading` and `text`. The engine reads their text once,
 * and keeps only a few numbers for each. The terms are counted in the short list of the words that
 * were found, written as `[one, two]`. Lengths are in characters, which also suits scripts without spaces.
 */
export function bm25(passages: Sql, terms: readonly Term[], limit: number, dialect: Dialect): Sql {
  const each = (sql: (at: number) => string, separator = ', '): string => terms.map((_, at) => sql(at)).join(separator);
  const share = (at: number): string =>
    `ln(1 + (total - df${at} + 0.5) / (df${at} + 0.5)) * tf${at} * ${K1 + 1} ` +
    `/ (tf${at} + ${K1} * (${1 - B} + ${B} * characters / mean_characters))`;
  const count = (at: number): string => dialect.size(`regexp_extract_all(words, '${terms[at]!.pattern}', 0)`);
  const text = `
    WITH found AS (
      SELECT file_id, chunk, place, heading, length(text) AS characters,
        CAST(regexp_extract_all(text, '${candidatesPattern(terms)}', 0) AS STRING) AS words
      FROM (${passages.text}) AS passages
    ), counted AS ${dialect.once} (
      SELECT CASE WHEN words <> '[]' THEN file_id END AS file_id, chunk, place, characters,
        CASE WHEN words <> '[]' THEN ${referenceWeight('heading')} END AS weight,
        ${each((at) => `CAST(CASE WHEN words <> '[]' THEN ${count(at)} ELSE 0 END AS INTEGER) AS tf${at}`)}
      FROM found
    ), totals AS (
      SELECT count(*) AS total, avg(characters) AS mean_characters, ${each((at) => `sum(sign(tf${at})) AS df${at}`)}
      FROM counted
    )
    SELECT file_id, chunk, place, CAST(weight * (${each(share, ' + ')}) AS DOUBLE) AS score
    FROM counted CROSS JOIN totals WHERE ${each((at) => `tf${at}`, ' + ')} > 0
    ORDER BY score DESC, file_id, place LIMIT ${limit}`;
  return { text, parameters: passages.parameters };
}
