import type { Store, StoredObject } from '@pagelake/storage';
import type { Action } from './actions.ts';
import { checkAction } from './check-action.ts';
import { damaged } from './errors.ts';

export const LOG_FOLDER = '_delta_log/';

export interface LogFile extends StoredObject {
  version: number;
  /** `other` covers version checksums, log compactions and V2 checkpoints. */
  kind: 'commit' | 'checkpoint' | 'other';
  /** How many files its checkpoint has. */
  parts: number;
}

export interface Checkpoint {
  version: number;
  files: LogFile[];
}

const prefixOf = (version: number): string => LOG_FOLDER + String(version).padStart(20, '0');

export function commitKey(version: number): string {
  return `${prefixOf(version)}.json`;
}

export function checkpointKey(version: number): string {
  return `${prefixOf(version)}.checkpoint.parquet`;
}

/** The log's files from this version on, oldest first. */
export async function listLog(store: Store, from = 0): Promise<LogFile[]> {
  const files: LogFile[] = [];
  for await (const object of store.list(LOG_FOLDER, prefixOf(from))) {
    const [, version, ending = ''] = /^(\d{20})\.(.+)$/.exec(object.key.slice(LOG_FOLDER.length)) ?? [];
    if (!version) continue;
    const checkpoint = /^checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/.exec(ending);
    const kind = ending === 'json' ? 'commit' : checkpoint ? 'checkpoint' : 'other';
    files.push({ ...object, version: Number(version), kind, parts: Number(checkpoint?.[1] ?? 1) });
  }
  return files;
}

/** The checkpoints that have all their parts, newest first. */
export function completeCheckpoints(log: readonly LogFile[]): Checkpoint[] {
  const parts = log.filter((file) => file.kind === 'checkpoint' && file.size > 0);
  return [...Map.groupBy(parts, (file) => `${file.version}/${file.parts}`).values()]
    .flatMap((files) => (files[0]?.parts === files.length ? [{ version: files[0].version, files }] : []))
    .sort((a, b) => b.version - a.version);
}

/** Null when that version has no commit. */
export async function readCommit(store: Store, version: number): Promise<{ bytes: Buffer; actions: Action[] } | null> {
  const bytes = await store.get(commitKey(version));
  try {
    if (bytes?.length === 0) throw new Error('it is empty');
    return bytes && { bytes, actions: parseActions(bytes) };
  } catch (error) {
    throw damaged(store.uri(commitKey(version)), error);
  }
}

function parseActions(commit: Buffer): Action[] {
  const lines = commit.toString().split('\n');
  return lines.filter((line) => line.trim() !== '').map((line) => checkAction(JSON.parse(line)));
}

/** On a local disk Spark keeps a checksum beside each file of the log, and would take the new content for corrupt. */
export async function overwrite(store: Store, key: string, bytes: Uint8Array): Promise<void> {
  if (store.localPath) await store.delete(`${LOG_FOLDER}.${key.slice(LOG_FOLDER.length)}.crc`);
  await store.put(key, bytes);
}
