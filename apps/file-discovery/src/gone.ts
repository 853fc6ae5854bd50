import { lstat, stat } from 'node:fs/promises';
import { dirname, isAbsolute } from 'node:path';
import { withoutCredentials, type Settings } from '@pagelake/config';
import { codeOf, PagelakeError } from '@pagelake/errors';
import { documentsIn, type Document } from '@pagelake/forget';
import type { Lake } from '@pagelake/lake';
import { onDisk } from '@pagelake/sources';
import { DigestMap, sha256 } from '@pagelake/storage';
import { openSources } from './inputs.ts';

/**
 * The files in the lake that this input would yield and no longer does. Attachments are left out, as they go with
 * their parents. A listing that is incomplete or empty throws a `halt` error.
 */
export async function goneFrom(input: string, settings: Settings, lake: Lake): Promise<Document[]> {
  const startedAt = Date.now();
  const gaps: string[] = [];
  // A source of its own, since a later scan of one that is being watched may leave files out.
  const source = await openSources([input], settings, {
    warn: (message, code) => void (code === 'folder_unreadable' && gaps.push(message)),
    watching: true,
  });
  const listed = new DigestMap();
  for await (const { path } of source.scan()) listed.set(sha256(path));
  const refusal = `Nothing was pruned from ${withoutCredentials(input)}`;
  if (gaps.length > 0) {
    throw new PagelakeError(
      'halt',
      'listing_incomplete',
      `${refusal}, because it could not be listed completely. ${gaps[0]}`,
    );
  }

  const gone: Document[] = [];
  for await (const document of documentsIn(lake)) {
    const { file_id, parent_file_id, path, generation } = document;
    // A file that was submitted during the listing may have arrived after its folder was read.
    if (parent_file_id || generation > startedAt || listed.has(file_id) || !source.covers?.(path)) continue;
    if (listed.size === 0) {
      const cause = 'it is empty, and the lake has files from it. Check that it is mounted.';
      const next = 'If all its files are really gone, remove them with pagelake forget.';
      throw new PagelakeError('halt', 'input_empty', `${refusal}: ${cause} ${next}`);
    }
    if (!isAbsolute(path) || (await isAbsent(path))) gone.push(document);
  }
  return gone;
}

/** A listing also leaves out what is there and cannot be reached, such as the files behind a link to a lost disk. */
async function isAbsent(path: string): Promise<boolean> {
  for (let place = path; ; place = dirname(place)) {
    const onThisDisk = await onDisk(place);
    try {
      await lstat(onThisDisk);
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') continue;
      return false;
    }
    const found = await stat(onThisDisk).catch(() => undefined);
    return found !== undefined && (place !== path || !found.isFile());
  }
}
