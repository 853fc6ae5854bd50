import { PDF_FIELD_EVIDENCE, type Column, type Row } from '@pagelake/lake';
import type { Answer, Finding, Findings } from './answer.ts';
import type { Locate } from './evidence.ts';
import { columnsOf, isTime, ITEM_NUMBER, type Field, type FieldTable, type Plan } from './plan.ts';

export interface FilledTable {
  name: string;
  columns: Column[];
  rows: Row[];
}

/** The plan's tables and their evidence. Without an answer they have no rows. */
export function tablesOf(plan: Plan, answer: Answer | undefined, locate: Locate): FilledTable[] {
  const evidence: Row[] = [];

  function valueOf(field: Field, findings: Finding[], table: string, item: number | undefined): unknown {
    const checked = findings
      .filter(({ value }) => String(value).trim() !== '')
      .map((finding) => {
        const stored = storedForm(finding, field);
        return { ...finding, stored, place: stored === undefined ? undefined : locate(finding, field.value) };
      });
    const chosen = field.isList ? checked : [checked.find(({ place }) => place) ?? checked[0] ?? []].flat();
    for (const [at, { value, quote, place }] of chosen.entries()) {
      evidence.push({
        table_name: table,
        field: field.name,
        item_number: item ?? (field.isList ? at + 1 : null),
        value: String(value).toWellFormed(),
        quote: quote.toWellFormed() || null,
        verified: place !== undefined,
        ...place,
      });
    }
    const kept = chosen.filter(({ stored, place }) => stored !== undefined && (place || plan.keep_unverified));
    if (kept.length === 0) return null;
    return field.isList
      ? kept.map(({ stored }) => (typeof stored === 'boolean' ? String(stored) : stored))
      : kept[0]!.stored;
  }

  const rowOf = ({ name, fields }: FieldTable, findings: Findings, item?: number): Row => ({
    ...(item && { [ITEM_NUMBER]: item }),
    ...Object.fromEntries(fields.map((field) => [field.name, valueOf(field, findings[field.name] ?? [], name, item)])),
  });
  const filled = (table: FieldTable, rows: Row[]): FilledTable => ({
    name: table.name,
    columns: columnsOf(table),
    rows,
  });
  const hasValues = (item: Findings): boolean => Object.values(item).some((findings) => findings.length > 0);

  return [
    filled(plan.main, answer ? [rowOf(plan.main, answer.main)] : []),
    ...plan.items.map((table, index) =>
      filled(
        table,
        (answer?.items[index] ?? []).filter(hasValues).map((item, at) => rowOf(table, item, at + 1)),
      ),
    ),
    { name: PDF_FIELD_EVIDENCE.name, columns: [...PDF_FIELD_EVIDENCE.columns], rows: evidence },
  ];
}

/** Undefined for a value that its column cannot hold, such as 30 February. */
function storedForm({ value }: Finding, field: Field): unknown {
  const { type, enum: choices, format } = field.value;
  // The API does not promise the letter case of a choice.
  const isSame = (choice: unknown): boolean => String(choice).toLowerCase() === String(value).toLowerCase();
  if (choices) return choices.includes(value) ? value : choices.find(isSame);
  if (type === 'integer') return Number.isSafeInteger(value) ? value : undefined;
  if (typeof value !== type) return undefined;
  if (typeof value !== 'string') return value;
  if (!isTime(field)) return value.toWellFormed();
  const day = value.slice(0, 10);
  if (new Date(day).toJSON()?.slice(0, 10) !== day) return undefined;
  const time = Date.parse(format === 'date' ? day : /(?:Z|[+-]\d\d:\d\d)$/i.test(value) ? value : `${value}Z`);
  return Number.isNaN(time) ? undefined : time;
}
