import { join } from 'node:path';
import { startClaudeMock } from '../../support/claude-mock.ts';
import { builtPackage } from '../package-under-test.ts';
import { SETTINGS, unpack } from '../scene.ts';
import { commands } from './commands.ts';
import { library } from './library.ts';
import { outputs } from './outputs.ts';
import { variables } from './settings.ts';

/**
 * The public surface of a built checkout, as lines that each state one thing that a user may rely on. An addition
 * only adds lines. A removal or another type takes one away.
 */
export async function readSurface(root: string, emptyFolder: string): Promise<Record<string, string[]>> {
  const inputs = join(unpack(emptyFolder), 'inputs/finished');
  const mock = await startClaudeMock();
  try {
    const pagelake = builtPackage(root, { ...SETTINGS, ...mock.env });
    const [help, written] = await Promise.all([
      commands(pagelake),
      outputs(pagelake, inputs, join(emptyFolder, 'lake')),
    ]);
    const parts = { commands: help, variables: variables(root), library: await library(root), ...written };
    return Object.fromEntries(Object.entries(parts).map(([part, facts]) => [part, [...new Set(facts)].sort()]));
  } finally {
    await mock.close();
  }
}
