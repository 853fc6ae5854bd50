import { globSync } from 'node:fs';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };
import { buildConsole } from '../apps/console/build.ts';
import { ROOT } from './peers/cache.ts';

const DIST = join(ROOT, 'dist');

/** The files that hold the package's public types, by the names under which they import each other. */
const PUBLIC_TYPES = {
  library: 'apps/cli/src/library.ts',
  '@pagelake/document/model': 'libs/document/src/model.ts',
  '@pagelake/processors/api': 'libs/processors/src/api.ts',
  '@pagelake/delta/schema': 'libs/delta/src/schema.ts',
};

/** One flat folder, so that every chunk finds the workers beside itself. */
async function bundle(): Promise<void> {
  const workers = globSync('{apps,libs}/*/src/**/*.worker.ts', { cwd: ROOT });
  await build({
    absWorkingDir: ROOT,
    entryPoints: ['apps/cli/src/main.ts', PUBLIC_TYPES.library, ...workers],
    entryNames: '[name]',
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node24',
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    logLevel: 'warning',
  });
}

async function declareTypes(): Promise<void> {
  const { default: ts } = await import('typescript');
  await mkdir(join(DIST, 'types'), { recursive: true });
  for (const [name, path] of Object.entries(PUBLIC_TYPES)) {
    const { outputText, diagnostics } = ts.transpileDeclaration(await readFile(join(ROOT, path), 'utf8'), {});
    if (diagnostics?.[0])
      throw new Error(`${path}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`);
    const linked = outputText.replaceAll(/'(@pagelake\/.+?)'/g, (_, imported: string) => {
      if (!(imported in PUBLIC_TYPES)) throw new Error(`${path} exposes a type of ${imported}, which is not public.`);
      return `'./${basename(imported)}.js'`;
    });
    await writeFile(join(DIST, 'types', `${basename(name)}.d.ts`), linked);
  }
}

/** The bus reads an event by these when the registry has lost its schema. */
async function copyReleasedSchemas(): Promise<void> {
  const folder = join(ROOT, 'libs/events/released');
  for (const path of globSync('*/*.avsc', { cwd: folder })) await cp(join(folder, path), join(DIST, path));
}

await rm(DIST, { recursive: true, force: true });
await Promise.all([bundle(), declareTypes(), copyReleasedSchemas(), buildConsole()]);
