/** A reference list's heading, perhaps numbered, in lower case. */
const HEADING =
  '^[0-9ivx. ]*(references( and notes| cited)?|bibliography|literature cited|works cited|' +
  'références|bibliographie|literatur(verzeichnis)?|referencias|referências|bibliograf[ií]a|список литературы|参考文献):?$';

/**
 * SQL for a factor that marks down the passages of a reference list. Its titles are dense with a document's subject
 * and answer nothing, so they would crowd out the text. A search for an author or a title still finds them.
 */
export function referenceWeight(heading: string): string {
  return `CAST(CASE WHEN regexp_extract(lower(${heading}), '${HEADING}', 0) <> '' THEN 0.5 ELSE 1 END AS FLOAT)`;
}
