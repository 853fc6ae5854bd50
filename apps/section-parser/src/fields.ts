import { pack, type DocumentParsed, type TableRows, unpack } from '@pagelake/events';
import type { Plan } from '@pagelake/fields';
import { PDF_SECTIONS, PDF_TABLE_CELLS, type Row } from '@pagelake/lake';
import { shapingOfPlans } from '@pagelake/processors';
import { recipeStep, type StageContext, type StageResources } from '@pagelake/stage';

/** Tells whether a pass of a file was forgotten. */
export interface Removals {
  over(pass: DocumentParsed['job'], options: { fresh: boolean }): Promise<unknown>;
}

export interface Fields {
  /** The result with the extracted tables and their cost. If they cannot be had, it is `partial` and keeps the rest. */
  addTo(result: DocumentParsed, context: StageContext): Promise<DocumentParsed>;
  close(): Promise<void>;
}

/** Undefined unless the settings have an `extract.FieldExtractor`. */
export async function openFields(
  plans: readonly Plan[],
  { settings, tombstones }: StageResources & { tombstones?: Removals },
): Promise<Fields | undefined> {
  if (plans.length === 0) return undefined;
  const extractor = await (await import('@pagelake/fields')).openExtractor(plans, settings);
  const openedAt = Date.now();
  const step = recipeStep('fields', settings, shapingOfPlans(plans));

  return {
    async addTo(result, { log, draining }) {
      const { job, body, tally } = result;
      if (!body || result.status === 'failed') return result;
      const rowsOf = (name: string): Row[] => [
        ...unpack<Row>(body.tables.findLast(({ table }) => table === name)?.rows ?? []),
      ];
      const { tables, paid, failure } = await extractor.extract(
        { sections: rowsOf(PDF_SECTIONS.name), cells: rowsOf(PDF_TABLE_CELLS.name) },
        {
          fileId: job.file_id,
          notBefore: Math.max(job.options.bypass_cache ? job.generation : 0, settings.cache ? 0 : openedAt),
          isForgotten: async () => !!(await tombstones?.over(job, { fresh: true })),
          log,
          draining,
        },
      );
      const parts = tables.map(({ name, columns, rows }): TableRows => ({
        table: name,
        columns: JSON.stringify(columns),
        rows: pack(rows),
      }));
      const spent = { ...tally };
      for (const { inputTokens, outputTokens, costUsd } of paid) {
        spent.input_tokens += inputTokens;
        spent.output_tokens += outputTokens;
        spent.cost_usd = spent.cost_usd === null || costUsd === null ? null : spent.cost_usd + costUsd;
      }
      return {
        ...result,
        ...(failure && {
          status: 'partial',
          error: [result.error, failure.error].filter(Boolean).join(' '),
          error_code: result.error_code ?? failure.error_code,
        }),
        tally: spent,
        recipe: [...result.recipe, step],
        body: { ...body, tables: [...body.tables, ...parts] },
      };
    },
    close: () => extractor.close(),
  };
}
