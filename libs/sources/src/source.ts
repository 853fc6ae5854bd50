export interface FoundFile {
  /** An absolute path or a URI, never with credentials. Its hash is the file's id. */
  path: string;
  name: string;
  /** Its path below the input that it was found in. */
  relativePath: string;
  size: number;
  modifiedAt: number;
  /** The inode's change time, which moves even when a copy keeps the size and the modification time. */
  changedAt?: number;
  /** Where the source has a tag that changes with the content, it decides whether the file changed. */
  etag?: string;
  couchdb?: { docId: string; attachmentName: string; dbName: string; url: string };
  /** Set for a file that was taken out of another. `nesting` is as in its job. */
  attachment?: { parentId: string; nesting: number[] };
  /** Throws an `input` error when the file cannot be read, and an `outage` error when the source is away. */
  read(): Promise<Buffer>;
}

export interface Source {
  /**
   * Yields the files that are there now. A later scan of the same source may leave out files that have not changed.
   * An input that does not exist throws a `usage` error.
   */
  scan(): AsyncIterable<FoundFile>;
  /** Whether a file with this path would be yielded if it were there. Nothing is pruned from a source without it. */
  covers?(path: string): boolean;
  /** How many files of each type the latest scan saw and did not want. */
  passedOver?(): ReadonlyMap<string, number>;
}

/** Whether a file found under a folder or prefix is wanted, by its relative path. */
export type Wanted = (relativePath: string) => boolean;
