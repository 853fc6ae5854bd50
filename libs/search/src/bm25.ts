import type { Dialect } from './dialect.ts';
import type { Sql } from './passages.ts';
import { referenceWeight } from './references.ts';
import { candidatesPattern, patternOf, type Term } from './terms.ts';

/** The usual values: how soon a repeated word stops counting, and how much a long passage is marked down. */
const K1 = 1.2;
const B = 0.75;

/**
 * The best passages by BM25. `passages` gives `file_id`, `chunk`, `place`, `heading` and `text`. The engine reads their
 * text once, and keeps of each the words that it found, written as `[one, two]`. Many passages have the same list, so
 * the terms are counted once for each list. Lengths are in characters, which also suits scripts without spaces.
 */
export function bm25(passages: Sql, terms: readonly Term[], limit: number, dialect: Dialect): Sql {
  const each = (sql: (at: number) => string, separator = ', '): string => terms.map((_, at) => sql(at)).join(separator);
  const share = (at: number): string =>
    `ln(1 + (total - df${at} + 0.5) / (df${at} + 0.5)) * tf${at} * ${K1 + 1} ` +
    `/ (tf${at} + ${K1} * (${1 - B} + ${B} * characters / mean_characters))`;
  const count = (at: number): string => dialect.size(`regexp_extract_all(words, '${patternOf(terms[at]!)}', 0)`);
  const ifFound = (value: string): string => `CASE WHEN ${dialect.size('found')} > 0 THEN ${value} END`;
  const text = `
    WITH scanned AS (
      SELECT file_id, chunk, place, heading, length(text) AS characters,
        regexp_extract_all(text, '${candidatesPattern(terms)}', 0) AS found
      FROM (${passages.text}) AS passages
    ), kept AS ${dialect.once} (
      SELECT ${ifFound('file_id')} AS file_id, chunk, place, characters,
        ${ifFound('CAST(found AS STRING)')} AS words, ${ifFound(referenceWeight('heading'))} AS weight
      FROM scanned
    ), lists AS ${dialect.once} (
      SELECT words, count(*) AS holders, sum(characters) AS all_characters, ${each((at) => `${count(at)} AS tf${at}`)}
      FROM kept GROUP BY words
    ), totals AS (
      SELECT CAST(sum(holders) AS DOUBLE) AS total, sum(all_characters) / sum(holders) AS mean_characters,
        ${each((at) => `CAST(sum(CASE WHEN tf${at} > 0 THEN holders ELSE 0 END) AS DOUBLE) AS df${at}`)}
      FROM lists
    )
    SELECT file_id, chunk, place, CAST(weight * (${each(share, ' + ')}) AS DOUBLE) AS score
    FROM kept JOIN lists ON lists.words = kept.words CROSS JOIN totals WHERE ${each((at) => `tf${at}`, ' + ')} > 0
    ORDER BY score DESC, file_id, place LIMIT ${limit}`;
  return { text, parameters: passages.parameters };
}
