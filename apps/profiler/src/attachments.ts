import type { Job } from '@pagelake/events';
import type { Tombstones } from '@pagelake/forget';
import { nestingBelow, type Attachment } from '@pagelake/pdf';
import type { StageResources } from '@pagelake/stage';
import { type Store, blobKey, fileFolder, hold, sha256 } from '@pagelake/storage';

/** One `forget` writes the tombstones of a file and of its attachments within this time. */
const SAME_COMMAND_MS = 60_000;

type Formats = Job['options']['formats'];

const formatsKey = ({ file_id }: Job): string => `${fileFolder('v1/attachments', file_id)}formats.json`;

/** The formats of this pass and of the earlier ones that took attachments, so that stored attachments are redone. */
export async function formatsFor(job: Job, store: Store): Promise<Formats> {
  const earlier = JSON.parse(String((await store.get(formatsKey(job))) ?? '[]')) as Formats;
  return [...new Set([...earlier, ...job.options.formats])];
}

/** Stores a file's attachments, and returns a job for each in the file's own pass. */
export async function storeAttachments(
  parent: Job,
  attachments: readonly Attachment[],
  { settings, blobs, tombstones }: StageResources & { tombstones?: Tombstones },
): Promise<Job[]> {
  if (attachments.length === 0) return [];
  const nesting = nestingBelow(parent.nesting, attachments.length, settings);
  const { formats } = parent.options;
  if (formats.length > 0) await blobs.store.put(formatsKey(parent), Buffer.from(JSON.stringify(formats)));
  const jobs: Job[] = [];
  for (const { name, bytes } of attachments) {
    const path = `${parent.path}/${name}`;
    const hash = sha256(bytes);
    const job: Job = {
      ...parent,
      file_id: sha256(path),
      path,
      name,
      relative_path: `${parent.relative_path}/${name}`,
      size: bytes.length,
      etag: null,
      sha256: hash,
      couchdb: null,
      parent_file_id: parent.file_id,
      attachment_ids: [],
      nesting,
    };
    if (tombstones && (await staysOut(job, parent, tombstones))) continue;
    await hold(blobs.store, job.file_id, [blobKey('files', hash)]);
    await blobs.put('files', bytes, hash);
    jobs.push(job);
  }
  return jobs;
}

/** An attachment that was forgotten by itself stays out while it is the same. Otherwise it returns with its parent. */
async function staysOut(job: Job, parent: Job, tombstones: Tombstones): Promise<boolean> {
  const own = await tombstones.find(job.file_id);
  if (!own) return false;
  if (job.generation <= own.generation) return true;
  if (own.reason === 'pruned') return false;
  const parents = await tombstones.find(parent.file_id);
  const wentWithParent = parents?.reason === 'forgotten' && own.generation <= parents.generation + SAME_COMMAND_MS;
  if (own.sha256 === job.sha256 && !wentWithParent) return true;
  await tombstones.markSwept(job.file_id);
  return false;
}
