import type { Bus } from '@pagelake/bus';
import { absolute, withoutCredentials } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { isIdle } from '@pagelake/events';
import { DigestMap, sha256 } from '@pagelake/storage';
import picomatch from 'picomatch';
import { documentsIn, withAttachments, type Document } from './documents.ts';
import type { Places } from './places.ts';
import { eventsOf } from './survey.ts';
import type { Tombstone } from './tombstones.ts';

interface Request {
  name: string;
  /** The file's id, if the name is that of one file. */
  id: string;
  /** Whether a path lies in the folder of that name. */
  contains(path: string): boolean;
  /** Whether the name, as a glob, matches a path or one of its folders. */
  matches(path: string): boolean;
  literal: Document[];
  globbed: Document[];
}

/**
 * The documents that these ids, paths, folders and globs name, with their attachments. The names are compared with
 * what the lake has recorded, so the files need not exist any more. One that matches nothing is a `usage` error.
 */
export async function select(names: readonly string[], { lake, tombstones }: Places, bus: Bus): Promise<Document[]> {
  const requests = names.map(requestOf);
  const offer = (document: Document): void => {
    for (const request of requests) {
      if (document.file_id === request.id || request.contains(document.path)) request.literal.push(document);
      else if (request.matches(document.path)) request.globbed.push(document);
    }
  };
  const inLake = new DigestMap();
  for await (const document of documentsIn(lake)) {
    offer(document);
    inLake.set(document.file_id);
  }
  async function* removed(): AsyncIterable<Tombstone> {
    for await (const tombstone of tombstones.all()) if (!inLake.has(tombstone.file_id)) yield tombstone;
  }
  const rowless: Document[] = [];
  const offerRowless = (document: Document): void => {
    offer(document);
    if (document.parent_file_id) rowless.push(document);
  };
  for await (const tombstone of removed()) offerRowless(documentOf(tombstone));
  // A pass that is under way, or that a killed run left, may have no row yet.
  if (!isIdle(await bus.lag())) {
    for await (const { job } of eventsOf(bus, 'files.discovered')) offerRowless(job);
  }

  const chosen = requests.flatMap(({ name, literal, globbed }) => {
    // A name that exists is taken as it is, whatever brackets it holds.
    if (literal.length + globbed.length > 0) return literal.length > 0 ? literal : globbed;
    const next = 'Give a file_id, or a path, folder or glob as in pdf_source.file_path. Nothing was changed.';
    throw new PagelakeError('usage', 'unknown_file', `No file is known as ${withoutCredentials(name)}. ${next}`);
  });
  // A file that was moved has left its events under its old name.
  const contents = new Set(chosen.map((document) => document.sha256).filter(Boolean));
  const former: Tombstone[] = [];
  for await (const found of removed()) if (found.reason === 'pruned' && contents.has(found.sha256)) former.push(found);
  // Where a file is listed twice, its later pass counts.
  return withAttachments(
    lake,
    [...chosen, ...former.map(documentOf)].sort((a, b) => a.generation - b.generation),
    rowless,
  );
}

function requestOf(name: string): Request {
  // An empty variable in a script would otherwise name the working folder.
  if (name.trim() === '')
    throw new PagelakeError('usage', 'bad_input', 'The name of a file cannot be empty. Nothing was changed.');
  const path = absolute(withoutCredentials(name));
  const folder = path.replace(/[\\/]?$/, '');
  // The working folder is no part of the pattern, whatever its name holds.
  const { base, glob, isGlob } = picomatch.scan(withoutCredentials(name));
  const start = `${absolute(base || '.').replace(/[\\/]$/, '')}/`;
  const fits = isGlob && glob ? picomatch([glob, `${glob}/**`], { dot: true }) : () => false;
  return {
    name,
    id: /^[0-9a-f]{64}$/i.test(name) ? name.toLowerCase() : sha256(path),
    contains: (other) => other.startsWith(folder) && /^[\\/]/.test(other.slice(folder.length)),
    matches: (other) => other.startsWith(start) && fits(other.slice(start.length)),
    literal: [],
    globbed: [],
  };
}

function documentOf({ reason: _reason, path = '', parent_file_id = null, ...file }: Tombstone): Document {
  return { ...file, path, relative_path: '', parent_file_id };
}
