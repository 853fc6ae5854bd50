import type { Settings } from '@pagelake/config';
import { createDocumentReader } from '@pagelake/pdf';
import type { RunOptions } from './run.ts';

/** A PDF worker takes as long to start as the rest of a run's code takes to load, so the two go side by side. */
export async function startRun(inputs: string[], settings: Settings, options: RunOptions): Promise<number> {
  const reader = createDocumentReader(settings);
  if (!options.submitOnly) reader.warm();
  try {
    return await (await import('./run.ts')).run(inputs, settings, options, reader);
  } finally {
    await reader.close();
  }
}
