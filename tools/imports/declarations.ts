import { type Import, packageOf } from './rules.ts';

export interface Declarations {
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export const isSource = ({ file }: Import): boolean => /^[^/]+\/[^/]+\/(src|web)\//.test(file);

/**
 * What the package.json of the project `name` should declare for these imports of its own.
 * Each version is `*`, because the root pins it once. What users do not install is a development dependency.
 */
export function declarationsFor(name: string, imports: Import[], root: Declarations): Declarations {
  const packagesOf = (some: Import[]): string[] =>
    [...new Set(some.flatMap(({ specifier }) => packageOf(specifier) ?? []))].filter((used) => used !== name).sort();
  const shipped = packagesOf(imports.filter(isSource)).filter((used) => !root.devDependencies?.[used]);
  const others = packagesOf(imports).filter((used) => !shipped.includes(used));
  const anyVersion = (names: string[]): Record<string, string> | undefined =>
    names.length > 0 ? Object.fromEntries(names.map((used) => [used, '*'])) : undefined;
  return { dependencies: anyVersion(shipped), devDependencies: anyVersion(others) };
}

/** Packages that are imported, but installed only by chance, as some other package's dependency. */
export function unpinned(imports: Import[], root: Declarations): string[] {
  const pinned = { ...root.dependencies, ...root.devDependencies };
  return imports
    .filter(({ specifier }) => !specifier.startsWith('@pagelake/'))
    .filter(({ specifier }) => !(packageOf(specifier) === undefined || pinned[packageOf(specifier) ?? '']))
    .map(({ file, specifier }) => `${file} imports ${specifier}, which the root package.json does not pin.`);
}
