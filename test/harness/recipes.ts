import { cpSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SAMPLES_FOLDER } from '../pdf-fixtures/pdfs.ts';
import { follow, stepsOf } from '../support/manual.ts';
import { scratch } from '../support/scratch.ts';
import { CLI } from './cli.ts';

/** Runs a recipe's commands in `cwd`, with the command line from source as `pagelake`. */
export function followRecipe(heading: RegExp, cwd: string, env: Record<string, string> = {}) {
  const bin = scratch();
  writeFileSync(join(bin, 'pagelake'), `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`, { mode: 0o755 });
  const PATH = bin + delimiter + process.env.PATH;
  return follow(stepsOf('docs/recipes.md', heading), { cwd, env: { ...process.env, ...env, PATH } });
}

/** A folder with the tutorial's `pdfs` in it. */
export function tutorialFolder() {
  const folder = scratch();
  cpSync(SAMPLES_FOLDER, join(folder, 'pdfs'), { recursive: true });
  return folder;
}
