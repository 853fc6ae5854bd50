import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '@pagelake/errors';
import { closest } from 'fastest-levenshtein';
import type { Jiti } from 'jiti';
import type { ProcessorClass } from './api.ts';

type Exports = Record<string, unknown>;

export const FIELD_EXTRACTOR = 'extract.FieldExtractor';

const BUILT_IN = new Map<string, () => Promise<ProcessorClass>>([
  ['splitter.DocSplitter', async () => (await import('./built-in/splitter.ts')).DocSplitter],
  ['langfilter.LangFilter', async () => (await import('./built-in/langfilter.ts')).LangFilter],
  ['pii.PiiFilter', async () => (await import('./built-in/pii.ts')).PiiFilter],
  ['taxa.TaxaExtractor', async () => (await import('./built-in/taxa.ts')).TaxaExtractor],
  ['couchdb.TaxaWriter', async () => (await import('./built-in/couchdb.ts')).TaxaWriter],
  [FIELD_EXTRACTOR, async () => (await import('./built-in/extract.ts')).FieldExtractor],
]);

const ENDINGS = ['.ts', '.js', '.mjs', '.mts', '.cjs', '.cts', '/index.ts', '/index.js'];

const stemOf = (module: string, baseDir: string): string =>
  /^\.{0,2}\//.test(module) ? resolve(baseDir, module) : join(baseDir, 'processors', ...module.split('.'));

/** The user's own file for a module, if there is one. */
export const ownFileOf = (module: string, baseDir: string): string | undefined =>
  ENDINGS.map((ending) => stemOf(module, baseDir) + ending).find(isFile);

/** Finds `module.Class` in `processors/` beside the settings, else among the built-ins, else in an npm package. */
export async function findClass(name: string, baseDir: string): Promise<ProcessorClass> {
  const [, module, exported] = /^(.+)\.([\w$]+)$/.exec(name) ?? [];
  const builtIn = BUILT_IN.get(name);
  const hint = `The nearest built-in is ${closest(name, [...BUILT_IN.keys()])}.`;
  if (!module || !exported) throw new Error(`"class" must read module.Class. ${hint}`);

  const stem = stemOf(module, baseDir);
  const own = ownFileOf(module, baseDir);
  if (!own && builtIn) return builtIn();

  const { createJiti } = await import('jiti');
  const loaderIn = (folder: string): Jiti => createJiti(join(folder, 'pagelake.js'), { fsCache: false });
  const file = own ?? [baseDir, process.cwd()].map((folder) => packageIn(loaderIn(folder), module)).find(Boolean);
  if (!file)
    throw new Error(`there is no ${stem}.ts (or .js, .mjs), no such built-in, and no package "${module}". ${hint}`);

  const exports = await loaderIn(baseDir)
    .import<Exports>(file)
    .catch((error: unknown) => {
      throw new Error(`${file} does not load: ${messageOf(error)}`, { cause: error });
    });
  const fallback = exports.default;
  const found =
    exports[exported] ?? (typeof fallback === 'function' && fallback.name === exported ? fallback : undefined);
  if (typeof found === 'function') return found as ProcessorClass;
  if (builtIn) return builtIn();
  throw new Error(`${file} exports no class ${exported}. It exports: ${Object.keys(exports).join(', ') || 'nothing'}.`);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function packageIn(loader: Jiti, name: string): string | undefined {
  return loader.esmResolve(name, { try: true });
}
