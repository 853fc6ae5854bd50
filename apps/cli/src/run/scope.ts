import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { inputsOf, openSources } from '@pagelake/file-discovery';
import { extractsFields } from '@pagelake/processors';
import type { Source } from '@pagelake/sources';
import type { Workspace } from '../workspace.ts';

/** With Claude, a mistyped folder should not cost a fortune. */
const FILES_PER_RUN_WITH_CLAUDE = 100;

export function fileLimitOf(settings: Settings): number | undefined {
  const { max_docs_per_run, engine, ocr, profile_only } = settings;
  const costs = ((engine === 'claude' && ocr !== 'never') || extractsFields(settings)) && !profile_only;
  return max_docs_per_run ?? (costs ? FILES_PER_RUN_WITH_CLAUDE : undefined);
}

/** Undefined when no input is named, and the run is over the files that the lake knows already. */
export async function sourceOf(given: string[], { settings, lake, log }: Workspace): Promise<Source | undefined> {
  const inputs = inputsOf(given, settings);
  if (inputs.length > 0) return openSources(inputs, settings, { warn: (message) => log.warn(message) });
  if ((await lake.tables()).length > 0) return undefined;
  throw noInput();
}

export async function sourceToWatch(given: string[], { settings, log }: Workspace): Promise<Source> {
  const inputs = inputsOf(given, settings);
  if (inputs.length === 0) throw noInput();
  if (settings.processing_mode === 'reprocess_specific') {
    throw new PagelakeError('usage', 'bad_settings', 'Named files are reprocessed once: use run without --watch.');
  }
  // Every scan meets the same broken link again.
  const said = new Set<string>();
  const warn = (message: string): void => void (said.has(message) || (said.add(message), log.warn(message)));
  return openSources(inputs, settings, { warn, watching: true });
}

const noInput = (): PagelakeError =>
  new PagelakeError('usage', 'no_input', 'Name a file or folder to read, or set source_volume_path.');
