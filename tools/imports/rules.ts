import { dirname, join } from 'node:path';

export interface Project {
  /** Such as `libs/bus`. */
  folder: string;
  /** The Nx tags in its package.json. */
  tags: string[];
}

export interface Import {
  /** Relative to the repository. */
  file: string;
  specifier: string;
}

/** The layers whose projects each layer's source may import. */
const MAY_IMPORT: Record<string, string[]> = {
  'layer:host': ['layer:service', 'layer:content', 'layer:plumbing', 'layer:base'],
  'layer:service': ['layer:content', 'layer:plumbing', 'layer:base'],
  // Content is whatever reads or judges documents. Plumbing moves and stores them, and must not change when it does.
  'layer:content': ['layer:content', 'layer:plumbing', 'layer:base'],
  'layer:plumbing': ['layer:plumbing', 'layer:base'],
  'layer:base': ['layer:base'],
};

export const folderOf = (path: string): string | undefined => /^(apps|libs)\/[^/]+/.exec(path)?.[0];

/** `@scope/name` or `name`; nothing for a path or one of Node's own modules. */
export const packageOf = (specifier: string): string | undefined =>
  /^(?!\.|node:)(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];

const layerOf = ({ tags }: Project): string => tags.find((tag) => tag in MAY_IMPORT) ?? 'no layer';

/** A line for each rule that the source's imports break. A package in a `uses:` tag is for the tagged projects alone. */
export function brokenRules(imports: Import[], projects: Project[]): string[] {
  const problems = projects
    .filter((project) => !(layerOf(project) in MAY_IMPORT))
    .map(({ folder }) => `${folder} needs one of these tags: ${Object.keys(MAY_IMPORT).join(', ')}.`);
  const edges = new Map(projects.map(({ folder }) => [folder, new Set<string>()]));
  for (const { file, specifier } of imports) {
    const from = projects.find(({ folder }) => folder === folderOf(file));
    if (!from) continue;
    const broken = (rule: string): number => problems.push(`${file} imports ${specifier}: ${rule}.`);
    const users = projects.filter(({ tags }) => tags.includes(`uses:${packageOf(specifier)}`));
    if (users.length > 0 && !users.includes(from)) broken(`only ${users.map(({ folder }) => folder).join(', ')} may`);

    const byName = /^@pagelake\/([^/]+)/.exec(specifier)?.[1];
    const byPath = specifier.startsWith('.') ? folderOf(join(dirname(file), specifier)) : undefined;
    const to = projects.find(({ folder }) => folder === byPath || folder.endsWith(`/${byName}`));
    if (!to || to === from) continue;
    if (!MAY_IMPORT[layerOf(from)]?.includes(layerOf(to))) broken(`${layerOf(from)} may not import ${layerOf(to)}`);
    if (byPath) broken('another project is imported by its package name');
    edges.get(from.folder)?.add(to.folder);
  }
  return [...problems, ...cyclesIn(edges)];
}

function cyclesIn(edges: Map<string, Set<string>>): string[] {
  const cycles: string[] = [];
  const cleared = new Set<string>();
  const visit = (project: string, trail: string[]): void => {
    if (trail.includes(project))
      cycles.push(`A cycle: ${[...trail.slice(trail.indexOf(project)), project].join(' -> ')}.`);
    else if (!cleared.has(project)) {
      for (const next of edges.get(project) ?? []) visit(next, [...trail, project]);
      cleared.add(project);
    }
  };
  for (const project of edges.keys()) visit(project, []);
  return cycles;
}
