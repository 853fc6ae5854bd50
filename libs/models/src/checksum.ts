import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';

/** The hub names a large file by its SHA-256, and a small one by its id in Git. */
export interface Checksum {
  kind: 'sha256' | 'git';
  hex: string;
}

export async function checksumOf(path: string, kind: Checksum['kind'] = 'sha256'): Promise<string> {
  const hash = kind === 'git' ? createHash('sha1').update(`blob ${(await stat(path)).size}\0`) : createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Only the hub's own answer counts, which names its commit. The ETag of a storage server or a mirror can be anything. */
export function statedChecksum(headers: Headers): Checksum | undefined {
  const tag = headers.get('x-linked-etag') ?? (headers.has('x-repo-commit') ? headers.get('etag') : null);
  const hex = /^(?:W\/)?"?([\da-f]{64}|[\da-f]{40})"?$/.exec(tag ?? '')?.[1];
  return hex === undefined ? undefined : { kind: hex.length === 64 ? 'sha256' : 'git', hex };
}
