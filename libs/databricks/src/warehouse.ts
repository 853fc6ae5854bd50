import { Agent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import databricks from '@databricks/sql';
import type { DatabricksCredentials } from '@pagelake/databricks-api';
import { PagelakeError } from '@pagelake/errors';
import type { Row } from '@pagelake/lake/lake';
import { proxyEnv } from '@pagelake/proxy';
import { faultOf, isPassing, warehouseFailure, type Fault } from './warehouse-errors.ts';

type Client = InstanceType<typeof databricks.DBSQLClient>;
type Session = Awaited<ReturnType<Client['openSession']>>;
type Operation = Awaited<ReturnType<Session['executeStatement']>>;
export type Parameters = readonly (string | number)[];

export interface Result {
  columns: string[];
  /** Values as the driver gives them: times as Dates, binary as Buffers. */
  rows: AsyncIterable<Row>;
}

/** How often a statement is sent again after each fault. A warehouse that is starting has a time limit instead. */
const RETRIES: Record<Fault, number> = {
  starting: Infinity,
  conflict: 8,
  unauthorized: 1,
  session: 1,
  connection: 1,
  sql: 0,
};
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
const ROWS_PER_FETCH = 10_000;

/** A SQL warehouse. Any statement may be sent more than once, so each must be idempotent. */
export class Warehouse {
  readonly #credentials: DatabricksCredentials;
  readonly #path: string;
  readonly #startWaitMs: number;
  #client?: Promise<Client>;
  #session?: Promise<Session>;

  /** `id` may also be the whole HTTP path that the workspace shows under "Connection details". */
  constructor(credentials: DatabricksCredentials, id: string, startWaitSeconds: number) {
    this.#credentials = credentials;
    const path = id.includes('/') ? id.replace(/^\/?/, '/') : `/sql/1.0/warehouses/${id}`;
    const workspace = credentials.routing?.['x-databricks-org-id'];
    this.#path = workspace && !path.includes('?') ? `${path}?o=${workspace}` : path;
    this.#startWaitMs = startWaitSeconds * 1000;
  }

  async all(sql: string, parameters: Parameters = []): Promise<Row[]> {
    return Array.fromAsync((await this.stream(sql, parameters)).rows);
  }

  /** Resolves when the statement has finished. Its rows are fetched as they are read. */
  async stream(sql: string, parameters: Parameters = []): Promise<Result> {
    const giveUpAt = Date.now() + this.#startWaitMs;
    const faults: Fault[] = [];
    for (;;) {
      const session = (this.#session ??= this.#openSession());
      try {
        return await this.#execute(await session, sql, parameters);
      } catch (error) {
        const fault = error instanceof PagelakeError ? undefined : faultOf(error);
        const broken = fault === 'session' || (await session.then(() => false).catch(() => true));
        if (broken && this.#session === session) this.#session = undefined;
        if (!fault) throw error;
        const earlier = faults.filter((seen) => seen === fault).length;
        if (earlier >= RETRIES[fault] || (fault === 'starting' && Date.now() >= giveUpAt)) throw this.#failure(error);
        faults.push(fault);
        if (fault === 'unauthorized') this.#credentials.invalidate();
        await backOff(earlier);
      }
    }
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = this.#session = undefined;
    // A session that cannot be closed expires by itself.
    await client?.then((open) => open.close()).catch(() => undefined);
  }

  async #execute(session: Session, sql: string, parameters: Parameters): Promise<Result> {
    const operation = await session.executeStatement(sql, {
      ordinalParameters: [...parameters],
      maxRows: ROWS_PER_FETCH,
      // Results then come from the workspace, and no route to its cloud storage is needed.
      useCloudFetch: false,
    });
    try {
      await this.#patiently((callback) => operation.finished({ callback }));
      const columns =
        (await this.#patiently(() => operation.getSchema()))?.columns.map((column) => column.columnName) ?? [];
      return { columns, rows: this.#rows(operation) };
    } catch (error) {
      await operation.close().catch(() => undefined);
      throw error;
    }
  }

  /** The statement goes on while the warehouse cannot be asked, so it is asked again, not sent again. */
  async #patiently<T>(ask: (onAnswer: () => void) => Promise<T>): Promise<T> {
    let trouble: { since: number; tries: number } | undefined;
    for (;;) {
      try {
        return await ask(() => (trouble = undefined));
      } catch (error) {
        if (!isPassing(error)) throw error;
        trouble ??= { since: Date.now(), tries: 0 };
        if (Date.now() - trouble.since >= this.#startWaitMs) throw this.#failure(error);
        await backOff(trouble.tries++);
      }
    }
  }

  async *#rows(operation: Operation): AsyncIterable<Row> {
    try {
      do yield* (await operation.fetchChunk({ maxRows: ROWS_PER_FETCH })) as Row[];
      while (await operation.hasMoreRows());
    } catch (error) {
      throw this.#failure(error);
    } finally {
      await operation.close().catch(() => undefined);
    }
  }

  async #openSession(): Promise<Session> {
    const client = await (this.#client ??= connect(this.#credentials, this.#path));
    return client.openSession();
  }

  #failure(cause: unknown): PagelakeError {
    return cause instanceof PagelakeError ? cause : warehouseFailure(this.#credentials.host + this.#path, cause);
  }
}

const backOff = (earlier: number): Promise<void> =>
  sleep(Math.min(FIRST_WAIT_MS * 2 ** earlier, LONGEST_WAIT_MS) * (0.5 + Math.random() / 2));

async function connect(credentials: DatabricksCredentials, path: string): Promise<Client> {
  const url = new URL(credentials.host);
  const address = { host: url.hostname, port: Number(url.port) || undefined, path };
  // The driver's own logger writes to standard output, which carries results.
  const client = new databricks.DBSQLClient({ logger: { log: () => undefined } });
  if (url.protocol === 'http:') {
    // `connect` knows only https. Credentials allow http on loopback, for a local proxy or a mock.
    const plain = new databricks.connections.HttpConnection({ ...address, port: address.port ?? 80 }, client);
    client.getConnectionProvider = async () => plain;
  } else if (proxyEnv()) {
    // The driver's own proxy option knows nothing of NO_PROXY.
    const agent = new Agent({ keepAlive: true, minVersion: 'TLSv1.2', proxyEnv: proxyEnv() });
    const own = client.getConnectionProvider.bind(client);
    client.getConnectionProvider = async () => Object.assign(await own(), { getAgent: async () => agent });
  }
  await client.connect({
    ...address,
    authType: 'custom',
    provider: {
      authenticate: async () => ({ ...credentials.routing, Authorization: `Bearer ${await credentials.token()}` }),
    },
    userAgentEntry: 'pagelake',
    telemetryEnabled: false,
    // By default the driver spends half a minute on closing a session that it cannot reach.
    retryMaxAttempts: 3,
    retryDelayMin: FIRST_WAIT_MS,
  });
  return client;
}
