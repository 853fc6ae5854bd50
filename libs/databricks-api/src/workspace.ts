import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { DatabricksCredentials } from './credentials.ts';

export interface Call {
  method: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'DELETE';
  /** Not yet escaped. */
  path: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  /** Statuses besides 2xx that the caller deals with. Any other is thrown. */
  accept?: readonly number[];
}

export interface Answer {
  status: number;
  headers: Headers;
  body: Buffer;
  /** An earlier try may have reached the workspace and done its work. */
  repeated: boolean;
}

/** Enough to ride out throttling and a dropped connection. A longer outage is the stage runtime's to wait out. */
const TRIES = 4;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 30_000;

/** One call to the workspace's REST API. */
export async function call(credentials: DatabricksCredentials, request: Call): Promise<Answer> {
  for (let tries = 1; ; tries++) {
    const answer = await send(credentials, request, tries > 1);
    const backoff = FIRST_WAIT_MS * 2 ** (tries - 1);
    if (answer instanceof Error) {
      const reason = messageOf(answer.cause ?? answer);
      if (tries === TRIES) throw unreachable(credentials.host, reason, answer);
      await sleep(backoff);
    } else if (answer.status < 300 || request.accept?.includes(answer.status)) {
      return answer;
    } else if (tries === 1 && isTokenRefusal(answer)) {
      credentials.invalidate();
    } else if (tries < TRIES && isBusy(answer.status)) {
      await sleep(Math.min(Number(answer.headers.get('retry-after')) * 1000 || backoff, LONGEST_WAIT_MS));
    } else {
      throw failure(credentials.host, request, answer);
    }
  }
}

async function send(credentials: DatabricksCredentials, request: Call, repeated: boolean): Promise<Answer | Error> {
  const url = new URL(request.path.split('/').map(encodeURIComponent).join('/'), credentials.host);
  url.search = new URLSearchParams(request.query).toString();
  const headers = { ...credentials.routing, ...request.headers, authorization: `Bearer ${await credentials.token()}` };
  try {
    const body = request.body as Uint8Array<ArrayBuffer> | string | undefined;
    const response = await fetch(url, { method: request.method, headers, body, redirect: 'manual' });
    const received = Buffer.from(await response.arrayBuffer());
    return { status: response.status, headers: response.headers, body: received, repeated };
  } catch (error) {
    return error as Error;
  }
}

// Databricks answers 403 as well as 401 to a token that has expired.
const isTokenRefusal = ({ status }: Answer): boolean => status === 401 || status === 403;

const isBusy = (status: number): boolean => status === 408 || status === 429 || status >= 500;

export function unreachable(host: string, reason: string, cause?: unknown): PagelakeError {
  return new PagelakeError('outage', 'databricks_unreachable', `Cannot reach ${host}: ${reason}`, { cause });
}

/** The workspace's own words for a failure. */
export function reasonOf({ status, body }: Answer): string {
  try {
    return (JSON.parse(body.toString()) as { message?: string }).message ?? `status ${status}`;
  } catch {
    return `status ${status}`;
  }
}

function failure(host: string, { method, path }: Call, answer: Answer): PagelakeError {
  if (isBusy(answer.status)) return unreachable(host, reasonOf(answer));
  const what = `${host} refused ${method} ${path}: ${reasonOf(answer).replace(/\.$/, '')}.`;
  // Unity Catalog also reports a name that is taken with status 400.
  if (/already exists/i.test(reasonOf(answer))) return new PagelakeError('halt', 'databricks_name_taken', what);
  if (!isTokenRefusal(answer)) return new PagelakeError('halt', 'databricks_failed', what);
  const next = 'Check the token or service principal, and its grants on the catalog, schema and volume.';
  return new PagelakeError('halt', 'databricks_refused', `${what} ${next}`);
}
