import { globSync } from 'node:fs';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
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

/**
 * Packages of plain JavaScript that every run or every query loads. Node takes longer to find and link their hundreds
 * of files than to run them, and does so again in each worker, so they go into the bundle. All others stay outside,
 * which is why package.json also names `@duckdb/node-bindings`, the native part of `@duckdb/node-api`.
 */
const INLINED = [
  '@duckdb/node-api',
  'commander',
  'htmlparser2',
  'hyparquet',
  'hyparquet-writer',
  'p-limit',
  'prom-client',
  'uuid',
  'zod',
];

/** Those written as CommonJS ask for Node's own modules through `require`. */
const REQUIRE =
  "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);";

/** One flat folder, so that every chunk finds the workers beside itself. */
async function bundle(): Promise<void> {
  const workers = globSync('{apps,libs}/*/src/**/*.worker.ts', { cwd: ROOT });
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['apps/cli/src/main.ts', PUBLIC_TYPES.library, ...workers],
    entryNames: '[name]',
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node24',
    // Otherwise each literal with \p{...} becomes `new RegExp(...)`, which is built again at every call.
    supported: { 'regexp-unicode-property-escapes': true },
    external: packages.filter((name) => !INLINED.includes(name)),
    banner: { js: REQUIRE },
    metafile: true,
    logLevel: 'warning',
  });
  await writeLicences(Object.keys(metafile.inputs));
}

/** The licences of the packages that the bundle holds, which must travel with their code. */
async function writeLicences(inputs: string[]): Promise<void> {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const name = folder.split('node_modules/').at(-1);
    const [file] = globSync('{LICEN[CS]E,licen[cs]e}*', { cwd: resolve(ROOT, folder) });
    if (!file) throw new Error(`${name} has no licence file, so it cannot go into the bundle.`);
    return `${name}\n\n${await readFile(resolve(ROOT, folder, file), 'utf8')}`;
  });
  await writeFile(join(DIST, 'THIRD-PARTY-LICENSES.txt'), (await Promise.all(notices)).join('\n\n---\n\n'));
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
