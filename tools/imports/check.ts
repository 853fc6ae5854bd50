// Checks the import rules, and that each project declares what it imports. With --fix it writes the declarations.
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import root from '../../package.json' with { type: 'json' };
import { ROOT } from '../peers/cache.ts';
import { type Declarations, declarationsFor, isSource, unpinned } from './declarations.ts';
import { brokenRules, folderOf, type Import } from './rules.ts';

interface Manifest extends Declarations {
  name: string;
  nx: { tags: string[] };
}

function importsOf(file: string): Import[] {
  const text = readFileSync(join(ROOT, file), 'utf8');
  const imported = ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  const resolved = [...text.matchAll(/import\.meta\.resolve\('(.+?)'\)/g)].flatMap(([, name]) => name ?? []);
  return [...imported, ...resolved].map((specifier) => ({ file, specifier }));
}

const imports = globSync('{apps,libs}/*/**/*.{ts,tsx}', { cwd: ROOT, exclude: ['**/node_modules'] }).flatMap(importsOf);
const projects = globSync('{apps,libs}/*', { cwd: ROOT }).map((folder) => {
  const path = join(ROOT, folder, 'package.json');
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as Manifest;
  return { folder, path, manifest, tags: manifest.nx.tags };
});

const problems = [...brokenRules(imports.filter(isSource), projects), ...unpinned(imports, root)];
for (const { folder, path, manifest } of projects) {
  const own = imports.filter(({ file }) => folderOf(file) === folder);
  const { dependencies, devDependencies, nx, ...rest } = manifest;
  const wanted = declarationsFor(manifest.name, own, root);
  if (isDeepStrictEqual({ dependencies, devDependencies }, wanted)) continue;
  if (process.argv.includes('--fix')) {
    const text = JSON.stringify({ ...rest, ...wanted, nx }, null, 2);
    writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }));
  } else problems.push(`${folder}/package.json does not declare what it imports. Run: npm run fix:imports`);
}
console.log(problems.join('\n') || `${imports.length} imports keep the rules.`);
process.exitCode = problems.length > 0 ? 1 : 0;
