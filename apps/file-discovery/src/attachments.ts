import type { FoundFile } from '@pagelake/sources';
import { sha256 } from '@pagelake/storage';
import { findAgain, type Scope } from './candidates.ts';

/**
 * The stored attachments of a file. When the file needs no new pass, they may still need one of their own, as after a
 * missing password. A new pass of the file brings its attachments by itself.
 */
export async function* attachmentsOf(
  file: FoundFile,
  scope: Pick<Scope, 'blobs' | 'settings' | 'known'>,
): AsyncIterable<FoundFile> {
  const parent = scope.known.get(sha256(file.path));
  if (!parent) return;
  const nesting = [...(file.attachment?.nesting ?? []), parent.attachment_ids.length];
  for (const id of parent.attachment_ids) {
    const known = scope.known.get(id);
    if (known) yield { ...(await findAgain(known, scope)), attachment: { parentId: parent.file_id, nesting } };
  }
}
