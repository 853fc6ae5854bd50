import { compareVersions, type Replacement, type Version } from './lake.ts';

export interface Admitted {
  /** For each key, the last replacement that is not older than what came before it. */
  replacements: Map<string, Replacement>;
  /** For each key, the highest version of a `keepsRows` replacement, if nothing else has reached it. */
  fences: Map<string, Version>;
}

/** The version guard, given the stored versions of the keys. */
export function admit(all: readonly Replacement[], stored: ReadonlyMap<string, Version>): Admitted {
  const versions = new Map(stored);
  const [replacements, fences] = [new Map<string, Replacement>(), new Map<string, Version>()];
  for (const replacement of all) {
    const { key, version, keepsRows } = replacement;
    const current = versions.get(key);
    if (keepsRows || (version && current && compareVersions(version, current) < 0)) continue;
    if (version) versions.set(key, version);
    replacements.set(key, replacement);
  }
  for (const { key, version, keepsRows } of all) {
    const current = fences.get(key) ?? stored.get(key);
    if (keepsRows && version && (!current || compareVersions(version, current) > 0)) fences.set(key, version);
  }
  return { replacements, fences };
}

/** The versions that must be remembered apart from any rows: the fences, and those of these replacements by no rows. */
export function floorsOf(
  { fences }: Admitted,
  removals: Iterable<Replacement>,
  stored: ReadonlyMap<string, Version>,
  hasRows: (key: string) => boolean,
): Map<string, Version> {
  const floors = new Map(fences);
  for (const { key, version, onlyIfPresent } of removals) {
    if (!version || (onlyIfPresent && !hasRows(key))) continue;
    const known = floors.get(key) ?? (hasRows(key) ? undefined : stored.get(key));
    if (!known || compareVersions(version, known) > 0) floors.set(key, version);
  }
  return floors;
}
