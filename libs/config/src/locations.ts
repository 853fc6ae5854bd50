import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import type { Settings } from './schema.ts';

export interface Locations {
  out: string;
  tables: string;
  blobs: string;
  /** The OCR page cache. */
  cache: string;
  /** What the stages share besides events: gathered pages and crash counts. */
  state: string;
  /** Tombstones, and the redactors that the lake requires. Unlike `state`, it must never be cleared. */
  privacy: string;
  trimmed: string;
  /** The local log's folder, always on this machine. */
  checkpoints: string;
}

const isUri = (location: string): boolean => /^[a-z][a-z0-9+]+:\/\//i.test(location);

/** An absolute path or a URI, without a closing slash. */
export function absolute(location: string): string {
  return isUri(location) ? location.replace(/\/+$/, '') : resolve(location);
}

export function volumePath(catalog?: string, schema?: string, volume?: string): string | undefined {
  return catalog && schema && volume ? `/Volumes/${catalog}/${schema}/${volume}` : undefined;
}

export function locationsOf(settings: Settings): Locations {
  const out = absolute(settings.out);
  const destination = volumePath(settings.catalog, settings.dest_schema, settings.dest_volume);
  // SQLite needs a real disk, which neither S3 nor a volume is.
  const checkpoints =
    isUri(out) || out.startsWith('/Volumes/')
      ? `.pagelake/${createHash('sha256').update(out).digest('hex').slice(0, 12)}`
      : `${out}/checkpoints`;
  return {
    out,
    tables: `${out}/tables`,
    blobs: absolute(settings.blob_location ?? `${out}/blobs`),
    cache: `${out}/cache`,
    state: `${out}/state`,
    privacy: `${out}/privacy`,
    trimmed: absolute(settings.trim_location ?? destination ?? `${out}/trimmed`),
    checkpoints: resolve(settings.checkpoint_location ?? checkpoints),
  };
}
