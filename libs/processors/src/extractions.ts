import { createHash } from 'node:crypto';
import type { Settings } from '@pagelake/config';
import type { Plan } from '@pagelake/fields/plan';
import { FIELD_EXTRACTOR, ownFileOf } from './find-class.ts';
import { entriesOf } from './processors.ts';
import { ProcessorThread } from './thread.ts';

/** Whether the settings name the built-in extractor, and not a user's class of that name. */
export function extractsFields({ process_df, baseDir }: Settings): boolean {
  return process_df.phase_2.some((entry) => entry.class === FIELD_EXTRACTOR) && !ownFileOf('extract', baseDir);
}

/** The extractors' plans, without building any other processor. A wrong schema throws a `usage` error. */
export async function extractionsOf(settings: Settings): Promise<Plan[]> {
  const entries = entriesOf(settings, 2).filter(({ config }) => config.class === FIELD_EXTRACTOR);
  if (entries.length === 0) return [];
  const thread = new ProcessorThread(entries, settings.baseDir, settings.processor_timeout_seconds);
  return (await thread.start().finally(() => thread.close())).extractions;
}

/** For the record of what made a file's rows. The settings name a schema's file, and do not show a change in it. */
export function shapingOfPlans(plans: readonly Plan[]): { field_schemas?: string } {
  if (plans.length === 0) return {};
  const schemas = JSON.stringify(plans.map(({ main, items }) => [main, items]));
  return { field_schemas: `sha256:${createHash('sha256').update(schemas).digest('hex')}` };
}
