import { locationsOf } from '@pagelake/config';
import { codeOf } from '@pagelake/errors';
import type { Job } from '@pagelake/events';
import type { StageResources } from '@pagelake/stage';
import { confinedKey, openStore, sha256 } from '@pagelake/storage';

/** How a disk says that a file stands where the path needs a folder, or a folder where it needs a file. */
const PATH_BLOCKED = new Set<unknown>(['EEXIST', 'ENOTDIR', 'EISDIR']);

/** Writes the copy under the file's relative path, and returns where it is. */
export async function storeTrimmedCopy(job: Job, bytes: Uint8Array, resources: StageResources): Promise<string> {
  const { settings, state } = resources;
  const destination = await openStore(locationsOf(settings).trimmed, settings);
  const wished = confinedKey(job.relative_path);

  // Two runs on different folders can bring the same relative path. The first file to ask keeps it, unless
  // something that pagelake did not write is there already, such as an original.
  const claim = `v1/trimmed/${sha256(destination.uri(wished).toLowerCase())}`;
  if (!(await destination.stat(wished))) await state.putIfAbsent(claim, Buffer.from(job.file_id));
  const ours = String(await state.get(claim)) === job.file_id;
  const key = ours ? wished : wished.replace(/(\.pdf)?$/i, `.${job.file_id.slice(0, 12)}.pdf`);

  const storeAs = (name: string): Promise<string> => destination.put(name, bytes).then(() => destination.uri(name));
  return storeAs(key).catch((error: Error) => {
    if (!PATH_BLOCKED.has(codeOf(error.cause))) throw error;
    return storeAs(`${job.file_id}.pdf`);
  });
}
