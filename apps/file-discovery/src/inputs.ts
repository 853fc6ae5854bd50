import { statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { absolute, locationsOf, volumePath, withoutCredentials, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import {
  fileSource,
  folderSource,
  planGlob,
  storeSource,
  wantedBy,
  type Source,
  type WalkOptions,
  type Wanted,
} from '@pagelake/sources';
import { DigestMap, sha256 } from '@pagelake/storage';

type LocalInput = { file: string } | { folder: string; wanted: Wanted; matched?: Wanted; glob?: string };

/** The inputs given, else those that the settings name. */
export function inputsOf(given: readonly string[], settings: Settings): string[] {
  const { source_volume_path, catalog, source_schema, source_volume } = settings;
  const named = source_volume_path ?? volumePath(catalog, source_schema, source_volume);
  return given.length > 0 ? [...given] : named ? [named] : [];
}

/** One source over all inputs. An input that does not exist is a `usage` error. */
export async function openSources(
  inputs: readonly string[],
  settings: Settings,
  { warn, watching = false }: { warn: WalkOptions['warn']; watching?: boolean },
): Promise<Source> {
  const wanted = wantedBy(settings.include, settings.formats);
  const { out: _out, ...own } = locationsOf(settings);
  const excluded = Object.values(own);
  const remote = inputs.filter(isRemote);
  const local = inputs.filter((input) => !isRemote(input)).map((input) => planLocal(input, wanted));
  // Relative paths start where the inputs part, so that equal names in two inputs stay apart.
  const base = commonFolder(local.map((input) => ('file' in input ? dirname(input.file) : input.folder)));

  const sources: Source[] = [];
  for (const input of local) {
    if ('file' in input) {
      sources.push(fileSource(input.file, base));
      continue;
    }
    const source = folderSource(input.folder, { ...input, base, excluded, warn });
    if (input.glob && !watching && (await source.scan()[Symbol.asyncIterator]().next()).done) throw missing(input.glob);
    sources.push(source);
  }
  for (const input of remote) {
    sources.push(
      /^couchdbs?:/.test(input)
        ? (await import('@pagelake/couchdb')).couchDbSource(input, settings)
        : await storeSource(absolute(input), settings, { wanted, excluded }),
    );
  }
  return {
    scan: () => withoutRepeats(sources),
    covers: (path) => sources.some((source) => source.covers?.(path)),
    passedOver: () => passedOverBy(sources),
  };
}

function passedOverBy(sources: Source[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [type, count] of sources.flatMap((source) => [...(source.passedOver?.() ?? [])])) {
    counts.set(type, (counts.get(type) ?? 0) + count);
  }
  return counts;
}

async function* withoutRepeats(sources: Source[]): ReturnType<Source['scan']> {
  if (sources.length === 1) return yield* sources[0]!.scan();
  const seen = new DigestMap();
  for (const source of sources) {
    for await (const file of source.scan()) {
      const id = sha256(file.path);
      if (seen.has(id)) continue;
      seen.set(id);
      yield file;
    }
  }
}

function isRemote(input: string): boolean {
  if (/^(s3|couchdbs?):\/\//.test(input)) return true;
  if (/^[a-z][a-z0-9+]+:\/\//i.test(input)) {
    const kinds = 'a file, a folder, a glob, s3://…, /Volumes/… or couchdb://host/db';
    throw new PagelakeError('usage', 'bad_input', `${withoutCredentials(input)} is not ${kinds}.`);
  }
  const volume = /^\/Volumes\/[^/]+\/[^/]+\/[^/]+/.exec(input)?.[0];
  return volume !== undefined && !statOf(dirname(volume));
}

function planLocal(input: string, wanted: Wanted): LocalInput {
  // A name that exists is taken as it is, whatever brackets it holds.
  const stats = statOf(input);
  if (stats?.isDirectory()) return { folder: resolve(input), wanted };
  if (stats?.isFile()) return { file: resolve(input) };
  // So are the folders that a glob starts with.
  const slashes = Array.from(input.matchAll(/\//g), ({ index }) => index + 1);
  const start = slashes.findLast((end) => statOf(input.slice(0, end))?.isDirectory()) ?? 0;
  const plan = planGlob(input.slice(start), wanted);
  const folder = resolve(input.slice(0, start), plan?.folder ?? '');
  if (!plan || !statOf(folder)?.isDirectory()) throw missing(input);
  return { folder, wanted: plan.wanted, matched: plan.matched, glob: input };
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function commonFolder([first = '', ...others]: string[]): string {
  let folder = first;
  const holds = (path: string): boolean => join(path, sep).startsWith(join(folder, sep));
  while (!others.every(holds) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

function missing(input: string): PagelakeError {
  return new PagelakeError('usage', 'input_missing', `There is no file or folder at ${input}.`);
}
