import { absolute, withoutCredentials, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import type { Tombstones } from '@pagelake/forget';
import { localFile, type FoundFile, type Source } from '@pagelake/sources';
import { blobKey, sha256, type Blobs } from '@pagelake/storage';
import { openSources } from './inputs.ts';
import type { KnownFile } from './memory.ts';

export interface Scope {
  settings: Settings;
  blobs: Blobs;
  tombstones?: Tombstones;
  /** Without a source, the known files are the input. */
  source: Source | undefined;
  known: ReadonlyMap<string, KnownFile>;
}

/** The files that `specific_file_ids` names, and what `recall` knows of them. */
export async function specific(
  scope: Omit<Scope, 'known'>,
  recall: (fileIds: string[]) => Promise<Scope['known']>,
): Promise<{ files: FoundFile[]; known: Scope['known'] }> {
  const { settings, source } = scope;
  if (settings.specific_file_ids.length === 0) {
    throw new PagelakeError('usage', 'bad_settings', 'reprocess_specific needs --file-id or specific_file_ids.');
  }
  const idOf = (name: string): string =>
    /^[0-9a-f]{64}$/i.test(name) ? name.toLowerCase() : sha256(absolute(withoutCredentials(name)));
  const asked = new Map(settings.specific_file_ids.map((name) => [idOf(name), name]));
  const known = await recall([...asked.keys()]);
  const files: FoundFile[] = [];
  for await (const file of source?.scan() ?? []) {
    if (asked.delete(sha256(file.path))) files.push(file);
  }
  for (const [id, name] of asked) {
    const file = known.get(id);
    if (!file && (await scope.tombstones?.find(id))) {
      files.push(await findRemoved(id, name, settings));
      continue;
    }
    const next = 'Give a file_id or a file_path from pdf_source.';
    if (!file)
      throw new PagelakeError('usage', 'unknown_file', `No file is known as ${withoutCredentials(name)}. ${next}`);
    files.push(await findAgain(file, scope));
  }
  return { files, known };
}

/** The lake has no copy of a file that was removed, and a tombstone has no path. */
async function findRemoved(id: string, name: string, settings: Settings): Promise<FoundFile> {
  const source = id === name.toLowerCase() ? undefined : await openSources([name], settings, { warn: () => undefined });
  for await (const file of source?.scan() ?? []) if (sha256(file.path) === id) return file;
  const next = 'To bring it back, give its path to --file-id, or name the input that holds it.';
  throw new PagelakeError('usage', 'unknown_file', `${withoutCredentials(name)} was removed from the lake. ${next}`);
}

/** The original where it is on this machine, as it may have been mended since; else the stored copy. */
export async function findAgain(
  known: KnownFile,
  { blobs, settings }: Pick<Scope, 'blobs' | 'settings'>,
): Promise<FoundFile> {
  const { path, name, relative_path: relativePath, couchdb, sha256: hash } = known;
  const fromOrigin = async (): Promise<Buffer> => {
    const source = await openSources([path], settings, { warn: () => undefined }).catch(() => undefined);
    for await (const file of source?.scan() ?? []) if (file.path === path) return file.read();
    throw new PagelakeError('input', 'unreadable', 'The file is no longer there, and no copy of it was stored.');
  };
  return (
    (await localFile(path, relativePath)) ?? {
      path,
      name,
      relativePath,
      size: known.size,
      modifiedAt: known.modified_at,
      etag: known.etag ?? undefined,
      couchdb: couchdb
        ? { docId: couchdb.doc_id, attachmentName: couchdb.attachment_name, dbName: couchdb.db_name, url: couchdb.url }
        : undefined,
      attachment: known.parent_file_id ? { parentId: known.parent_file_id, nesting: [1] } : undefined,
      read: () => (hash ? blobs.get(blobKey('files', hash)) : fromOrigin()),
    }
  );
}
