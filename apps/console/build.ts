import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';

const ROOT = join(import.meta.dirname, '../..');
const OUT = join(ROOT, 'dist/console');
const BUNDLED = ['preact', '@fontsource-variable/inter'];

/** Bundles the console's browser code into dist/console, with the licences of what it includes. */
export async function buildConsole(): Promise<void> {
  await build({
    absWorkingDir: join(ROOT, 'apps/console/web'),
    entryPoints: { app: './main.tsx', style: './styles/index.css', index: './index.html', icon: './icon.svg' },
    outdir: OUT,
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    assetNames: 'font',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox121', 'safari17.5'],
    logLevel: 'warning',
  });
  const notice = async (name: string): Promise<string> =>
    `${name}\n\n${await readFile(join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8')}`;
  await writeFile(join(OUT, 'LICENSES.txt'), (await Promise.all(BUNDLED.map(notice))).join('\n\n'));
}

/** For tests that are run without Nx. A page that is there stays, because other tests may be using it. */
export async function buildConsoleIfMissing(): Promise<void> {
  if (!existsSync(join(OUT, 'index.html'))) await buildConsole();
}

if (import.meta.main) await buildConsole();
