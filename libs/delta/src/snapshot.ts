import { identityOf, type Action, type Add, type Metadata, type Protocol, type Remove, type Txn } from './actions.ts';
import { HOUR, tombstoneRetention } from './properties.ts';
import { columnOf, parseSchema, type Column, type StructField } from './schema.ts';
import { withoutText } from './stats.ts';

/** A table at one version. It never changes. */
export interface Snapshot {
  readonly version: number;
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  readonly fields: readonly StructField[];
  /** The fields whose type is one of `COLUMN_TYPES`. */
  readonly columns: readonly Column[];
  readonly files: readonly Add[];
  /** Whether a data file or a deletion vector lies outside the table's folder. */
  readonly hasOutsideFiles: boolean;
}

/** Marks the `txn` actions that a checkpoint keeps only for `EXPIRING_TXN_LIFE`. */
export const EXPIRING_TXN = 'pagelake.expiring/';
export const EXPIRING_TXN_LIFE = 30 * 24 * HOUR;

const isOutside = ({ path, deletionVector }: Add): boolean =>
  /^(\/|\.\.\/|[a-z][\w+.-]*:\/)/i.test(path) || deletionVector?.storageType === 'p';

/** Action reconciliation: the state that results from playing a log in order. */
export class Replay {
  version = -1;
  #protocol?: Protocol;
  #metadata?: Metadata;
  #snapshot?: Snapshot;
  readonly #files = new Map<string, Add>();
  readonly #outside = new Set<string>();
  readonly #tombstones = new Map<string, Remove>();
  readonly #transactions = new Map<string, Txn>();

  apply(version: number, actions: readonly Action[]): void {
    for (const { protocol, metaData, add, remove, txn } of actions) {
      if (protocol) this.#protocol = protocol;
      if (metaData) this.#metadata = metaData;
      if (txn) this.#transactions.set(txn.appId, txn);
      if (add) {
        const id = identityOf(add);
        this.#files.set(id, add);
        this.#tombstones.delete(id);
        if (isOutside(add)) this.#outside.add(id);
      }
      if (remove) {
        const id = identityOf(remove);
        this.#files.delete(id);
        this.#outside.delete(id);
        this.#tombstones.set(id, remove);
      }
    }
    this.version = version;
    this.#snapshot = undefined;
  }

  /** The same object until the next `apply`. */
  snapshot(): Snapshot {
    if (this.#snapshot) return this.#snapshot;
    const [protocol, metadata] = [this.#protocol, this.#metadata];
    if (!protocol || !metadata) throw new Error('the log has no protocol or no metadata');
    const fields = parseSchema(metadata.schemaString);
    const columns = fields.flatMap((field) => columnOf(field) ?? []);
    const [files, hasOutsideFiles] = [[...this.#files.values()], this.#outside.size > 0];
    this.#snapshot = { version: this.version, protocol, metadata, fields, columns, files, hasOutsideFiles };
    return this.#snapshot;
  }

  get tombstones(): ReadonlyMap<string, Remove> {
    return this.#tombstones;
  }

  get transactions(): ReadonlyMap<string, Txn> {
    return this.#transactions;
  }

  get size(): number {
    return this.#files.size + this.#tombstones.size + this.#transactions.size;
  }

  /** What a checkpoint holds. Expired tombstones and transactions are forgotten here. */
  actions(): Action[] {
    const snapshot = this.snapshot();
    const { protocol, metadata, files } = snapshot;
    const expiry = Date.now() - tombstoneRetention(metadata);
    for (const [key, { deletionTimestamp }] of this.#tombstones) {
      if ((deletionTimestamp ?? 0) < expiry) this.#tombstones.delete(key);
    }
    for (const [appId, { lastUpdated }] of this.#transactions) {
      const isOld = (lastUpdated ?? 0) < Date.now() - EXPIRING_TXN_LIFE;
      if (isOld && appId.startsWith(EXPIRING_TXN)) this.#transactions.delete(appId);
    }
    return [
      { protocol },
      { metaData: metadata },
      ...this.#transactions.values().map((txn) => ({ txn })),
      ...files.map((add) => ({
        add: { ...add, stats: add.stats && withoutText(add.stats, snapshot), dataChange: false },
      })),
      ...this.#tombstones.values().map((remove) => ({ remove: { ...remove, dataChange: false } })),
    ];
  }
}
