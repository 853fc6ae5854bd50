import * as z from 'zod';
import type { FieldTable, Plan } from './plan.ts';

const finding = z.object({
  section: z.number(),
  quote: z.string(),
  value: z.union([z.string(), z.number(), z.boolean()]),
});

export type Finding = z.infer<typeof finding>;

/** One row's findings, by field. */
export type Findings = Record<string, Finding[]>;

export interface Answer {
  main: Findings;
  /** The rows of each of the plan's `items`, in its order. */
  items: Findings[][];
}

/** Undefined where the text does not follow the schema that was sent. A gateway may have dropped that schema. */
export function answerOf(text: string, { main, items }: Plan): Answer | undefined {
  const rowOf = ({ fields }: FieldTable): z.ZodType<Findings> =>
    z.object(Object.fromEntries(fields.map(({ name }) => [name, z.array(finding)])));
  try {
    const reply = JSON.parse(text) as Record<string, unknown>;
    return {
      main: rowOf(main).parse(reply),
      items: items.map((table) => z.array(rowOf(table)).parse(reply[table.key])),
    };
  } catch {
    return undefined;
  }
}
