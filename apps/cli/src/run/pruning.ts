import { PagelakeError } from '@pagelake/errors';
import { inputsOf, Pruner } from '@pagelake/file-discovery';
import { audit } from '../audit.ts';
import type { Workspace } from '../workspace.ts';

/** The inputs that `--prune` applies to: none when it is off. */
export function inputsToPrune(given: string[], { settings }: Workspace): string[] {
  if (!settings.prune) return [];
  const inputs = inputsOf(given, settings);
  if (inputs.length > 0) return inputs;
  throw new PagelakeError(
    'usage',
    'no_input',
    '--prune needs an input: it removes the files that are no longer in it.',
  );
}

export function prunerFor(given: string[], workspace: Workspace): Pruner | undefined {
  const inputs = inputsToPrune(given, workspace);
  const record = (fileIds: string[]): Promise<void> =>
    audit(workspace.lake, { action: 'prune', details: { files: fileIds.length }, fileIds });
  return inputs.length > 0 ? new Pruner(inputs, workspace, record) : undefined;
}
