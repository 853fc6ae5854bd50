import { PagelakeError } from '@pagelake/errors';
import type { DatabricksCredentials } from './credentials.ts';
import { call, reasonOf, type Answer, type Call } from './workspace.ts';

export interface VolumeName {
  catalog: string;
  schema: string;
  name: string;
}

export interface VolumeEntry {
  name: string;
  isFolder: boolean;
  size: number;
  modifiedAt: number;
}

interface Listing {
  contents?: { name: string; is_directory?: boolean; file_size?: number; last_modified?: number }[];
  next_page_token?: string;
}

const NOT_FOUND = 404;
const CONFLICT = 409;
const RANGE_PAST_THE_END = 416;
/** The reference does not say how a question about a file is answered when the path is a folder. */
const NO_FILE_THERE = [400, NOT_FOUND, CONFLICT];

/** A Unity Catalog volume through the Files API. Paths are relative to the volume. */
export class Volume {
  /** `/Volumes/catalog/schema/name`. */
  readonly root: string;
  readonly #credentials: DatabricksCredentials;
  readonly #name: VolumeName;
  readonly #createWhenMissing: boolean;

  constructor(credentials: DatabricksCredentials, name: VolumeName, options: { createWhenMissing: boolean }) {
    this.root = `/Volumes/${name.catalog}/${name.schema}/${name.name}`;
    this.#credentials = credentials;
    this.#name = name;
    this.#createWhenMissing = options.createWhenMissing;
  }

  /** Null when there is no such file. `range` holds the first and the last byte wanted. */
  async download(path: string, range?: [first: number, last: number]): Promise<Buffer | null> {
    const headers = range && { range: `bytes=${range[0]}-${range[1]}` };
    const answer = await this.#call('files', path, { method: 'GET', headers, accept: [NOT_FOUND, RANGE_PAST_THE_END] });
    if (answer.status === NOT_FOUND) return null;
    return answer.status === RANGE_PAST_THE_END ? Buffer.alloc(0) : answer.body;
  }

  async describe(path: string): Promise<Pick<VolumeEntry, 'size' | 'modifiedAt'> | null> {
    if (path === '') return null;
    const { status, headers } = await this.#call('files', path, {
      method: 'HEAD',
      // The length of a compressed answer would not be the file's.
      headers: { 'accept-encoding': 'identity' },
      accept: NO_FILE_THERE,
    });
    if (NO_FILE_THERE.includes(status)) return null;
    return { size: Number(headers.get('content-length')), modifiedAt: Date.parse(headers.get('last-modified') ?? '') };
  }

  /** False when the file exists and `overwrite` is off. */
  async upload(path: string, bytes: Uint8Array, overwrite: boolean): Promise<boolean> {
    const put = (): Promise<Answer> =>
      this.#call('files', path, {
        method: 'PUT',
        query: { overwrite: String(overwrite) },
        headers: { 'content-type': 'application/octet-stream' },
        body: bytes,
        accept: overwrite ? [NOT_FOUND] : [NOT_FOUND, CONFLICT],
      });
    let answer = await put();
    if (answer.status === NOT_FOUND && this.#createWhenMissing) {
      await this.#create();
      answer = await put();
    }
    if (answer.status === NOT_FOUND) {
      const next = 'Create the volume, or name it in catalog, dest_schema and dest_volume to have it created.';
      throw new PagelakeError('halt', 'volume_missing', `Cannot write to ${this.root} (${reasonOf(answer)}). ${next}`);
    }
    if (answer.status !== CONFLICT) return true;
    // The file in the way may be this very upload, whose answer was lost.
    return answer.repeated && (await this.download(path))?.equals(bytes) === true;
  }

  /** What lies directly in a folder, in no set order. A folder that does not exist is empty. */
  async entries(folder: string): Promise<VolumeEntry[]> {
    const entries: VolumeEntry[] = [];
    let token: string | undefined;
    do {
      const query = token ? { page_token: token } : undefined;
      // On a later page the same status would mean a listing cut short.
      const accept = token ? [] : [NOT_FOUND, CONFLICT];
      const answer = await this.#call('directories', folder, { method: 'GET', query, accept });
      if (accept.includes(answer.status)) break;
      const page = JSON.parse(answer.body.toString()) as Listing;
      for (const { name, is_directory = false, file_size = 0, last_modified = 0 } of page.contents ?? []) {
        // `describe` knows only whole seconds, and the two must agree or a file would look changed.
        const modifiedAt = last_modified - (last_modified % 1000);
        entries.push({ name, isFolder: is_directory, size: file_size, modifiedAt });
      }
      token = page.next_page_token;
    } while (token);
    return entries;
  }

  async remove(path: string): Promise<void> {
    await this.#call('files', path, { method: 'DELETE', accept: [NOT_FOUND] });
  }

  async #create(): Promise<void> {
    const { catalog, schema, name } = this.#name;
    const volume = { catalog_name: catalog, schema_name: schema, name, volume_type: 'MANAGED' };
    if (await this.#createObject('volumes', volume, [NOT_FOUND])) return;
    await this.#createObject('schemas', { catalog_name: catalog, name: schema });
    await this.#createObject('volumes', volume);
  }

  /** False when its parent is missing. That another writer was first is no error. */
  async #createObject(kind: 'schemas' | 'volumes', fields: object, accept: number[] = []): Promise<boolean> {
    try {
      const { status } = await call(this.#credentials, {
        method: 'POST',
        path: `/api/2.1/unity-catalog/${kind}`,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(fields),
        accept: [CONFLICT, ...accept],
      });
      return status !== NOT_FOUND;
    } catch (error) {
      if (error instanceof PagelakeError && error.code === 'databricks_name_taken') return true;
      throw error;
    }
  }

  async #call(endpoint: 'files' | 'directories', path: string, request: Omit<Call, 'path'>): Promise<Answer> {
    if (path.split('/').includes('..')) {
      throw new PagelakeError('input', 'outside_store', `${path} lies outside ${this.root}.`);
    }
    return call(this.#credentials, { ...request, path: `/api/2.0/fs/${endpoint}${this.root}/${path}` });
  }
}
