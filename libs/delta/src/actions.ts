export interface Protocol {
  minReaderVersion: number;
  minWriterVersion: number;
  readerFeatures?: string[];
  writerFeatures?: string[];
}

export interface Metadata {
  id: string;
  name?: string;
  description?: string;
  format: { provider: string; options?: Record<string, string> };
  schemaString: string;
  partitionColumns: string[];
  configuration?: Record<string, string | undefined>;
  createdTime?: number;
}

/** Says where to find the rows of a data file that count as deleted. */
export interface DeletionVector {
  /** `u` for a file in the table's folder, `i` for inline, `p` for an absolute path. */
  storageType: string;
  pathOrInlineDv: string;
  offset?: number;
  sizeInBytes: number;
  cardinality: number;
}

export interface Add {
  /** A URI, relative to the table. `keyOf` decodes it. */
  path: string;
  partitionValues: Record<string, string>;
  size: number;
  modificationTime: number;
  dataChange: boolean;
  stats?: string;
  tags?: Record<string, string | undefined>;
  deletionVector?: DeletionVector;
}

export interface Remove {
  path: string;
  deletionTimestamp?: number;
  dataChange: boolean;
  extendedFileMetadata?: boolean;
  partitionValues?: Record<string, string>;
  size?: number;
  stats?: string;
  deletionVector?: DeletionVector;
}

/** A change data file. In a commit that has one, readers of the change feed pass over `add` and `remove`. */
export type Cdc = Pick<Add, 'path' | 'partitionValues' | 'size' | 'dataChange'>;

export interface Txn {
  appId: string;
  version: number;
  lastUpdated?: number;
}

/** One line of a commit, or one row of a checkpoint. Exactly one field is set. */
export interface Action {
  protocol?: Protocol;
  metaData?: Metadata;
  add?: Add;
  remove?: Remove;
  cdc?: Cdc;
  txn?: Txn;
  commitInfo?: Record<string, unknown>;
}

/** The store key of a data file. */
export function keyOf(file: Add | Remove): string {
  return decodeURIComponent(file.path);
}

/** What identifies a logical file: a data file is another one with each new deletion vector. */
export function identityOf(file: Add | Remove): string {
  const vector = file.deletionVector;
  return vector ? `${keyOf(file)}\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : keyOf(file);
}

export function removalOf({ path, partitionValues, size, deletionVector }: Add, dataChange: boolean): Action {
  const file = { path, partitionValues, size, deletionVector };
  return { remove: { ...file, deletionTimestamp: Date.now(), dataChange, extendedFileMetadata: true } };
}

export function serializeActions(actions: readonly Action[]): Buffer {
  return Buffer.from(actions.map((action) => `${JSON.stringify(action)}\n`).join(''));
}
