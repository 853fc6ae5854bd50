import type { Settings } from '@pagelake/config';
import type { Tombstone } from '@pagelake/forget';
import type { FoundFile } from '@pagelake/sources';
import { looksUnchanged } from './decide.ts';
import type { KnownFile } from './memory.ts';

/** Stands for a removed file in discovery's memory, so that a watcher does not look at it on every scan. */
export function standIn({ path, name, relativePath }: FoundFile, tombstone: Tombstone): KnownFile {
  const { file_id, generation, sha256, size, modified_at, etag } = tombstone;
  return {
    ...{ file_id, generation, sha256, size, modified_at, etag, path, name },
    relative_path: relativePath,
    attempt: 0,
    couchdb: null,
    parent_file_id: null,
    attachment_ids: [],
    status: 'completed',
    error: null,
    errorCode: null,
    updatedAt: generation,
    earlierAttempts: 0,
  };
}

/** Whether a file with a tombstone stays out. `hashOf` reads it, and gives null when it cannot. */
export async function staysOut(
  file: FoundFile,
  tombstone: Tombstone,
  settings: Settings,
  hashOf: () => Promise<string | null>,
): Promise<boolean> {
  if (tombstone.reason === 'pruned' || settings.processing_mode === 'reprocess_specific') return false;
  if (looksUnchanged(file, standIn(file, tombstone))) return true;
  const hash = await hashOf();
  // Of a file that was never read, only the size and time are known.
  if (tombstone.sha256 === null) return file.size === tombstone.size && file.modifiedAt === tombstone.modified_at;
  return hash === null || hash === tombstone.sha256;
}
