import { createHash } from 'node:crypto';
import { shapingOf, type Settings } from '@pagelake/config';
import type { Phase } from './api.ts';
import { entriesOf } from './processors.ts';
import { ProcessorThread } from './thread.ts';

/** One thing that a processor takes out of the text. */
export interface Redaction {
  phase: Phase;
  class: string;
  /** One of its `redacts`. A processor that lists none is told apart by a hash of its params. */
  what: string;
}

/** What the configured processors redact. It builds those that have a `redact` method, and throws a `usage` error if it cannot. */
export async function redactionsOf(settings: Settings): Promise<Redaction[]> {
  const entries = [...entriesOf(settings, 1), ...entriesOf(settings, 2)];
  if (entries.length === 0) return [];
  const toRedact = entries.map((entry) => ({ ...entry, onlyToRedact: true }));
  const thread = new ProcessorThread(toRedact, settings.baseDir, settings.processor_timeout_seconds);
  const { redacting } = await thread.start().finally(() => thread.close());

  // Without secrets, so that a new password is no new redactor.
  const { phase_1, phase_2 } = shapingOf(settings).process_df as Settings['process_df'];
  const configs = [...phase_1, ...phase_2];
  return entries.flatMap(({ phase, label, config }, index) => {
    const found = redacting.find((one) => one.label === label);
    const hash = createHash('sha256')
      .update(JSON.stringify(configs[index]?.params ?? {}))
      .digest('hex');
    const kinds = found ? (found.redacts ?? [`params ${hash.slice(0, 12)}`]) : [];
    return kinds.map((what) => ({ phase, class: config.class, what }));
  });
}

/** Those of `required` that `present` does not meet. Phase 1 does all that phase 2 would. */
export function unmet(required: readonly Redaction[], present: readonly Redaction[]): Redaction[] {
  return required.filter(
    (need) => !present.some((own) => own.class === need.class && own.what === need.what && own.phase <= need.phase),
  );
}
