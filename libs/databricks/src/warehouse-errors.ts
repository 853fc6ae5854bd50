import { unreachable } from '@pagelake/databricks-api';
import { messageOf, PagelakeError } from '@pagelake/errors';

/** What went wrong, as far as it decides what to do next. */
export type Fault = 'starting' | 'conflict' | 'unauthorized' | 'session' | 'sql' | 'connection';

const LONGEST_REASON = 600;

/** The warehouse gives its reason for an HTTP error only in these, the most specific first. */
const REASON_HEADERS = [
  'x-thriftserver-error-message',
  'x-databricks-error-or-redirect-message',
  'x-databricks-reason-phrase',
];

type Answer = Pick<Response, 'status' | 'headers'>;

/** When the driver's own retries have run out, it keeps nothing of the last answer but its status, in these words. */
const GAVE_UP = /^Hive driver: (\d+) when connecting/;

function answerOf(error: unknown): Answer | undefined {
  const { response, message = '' } = error as { response?: Answer; message?: string };
  // The `response` of a failed statement is a Thrift message.
  if (response?.headers) return response;
  const status = GAVE_UP.exec(message)?.[1];
  return status ? { status: Number(status), headers: new Headers() } : undefined;
}

const statusOf = (error: unknown): number | undefined => answerOf(error)?.status;

/** Whether the warehouse could not be asked just now, which says nothing about a statement that it is running. */
export function isPassing(error: unknown): boolean {
  const status = statusOf(error);
  if (status !== undefined) return status === 429 || status >= 500;
  const { name, message } = error as Partial<Error>;
  return name === 'FetchError' || message === 'Request timed out';
}

export function faultOf(error: unknown): Fault {
  const status = statusOf(error);
  if (status === 429 || status === 503) return 'starting';
  if (status === 401 || status === 403) return 'unauthorized';
  const message = reasonOf(error);
  if (status === 400 || status === 404 || /^[^[]*Invalid SessionHandle/i.test(message)) return 'session';
  const { errorCode, name } = error as { errorCode?: unknown; name?: string };
  if (errorCode !== 'ERROR' && name !== 'Status Error') return 'connection';
  return /\[DELTA_(CONCURRENT_|METADATA_CHANGED|PROTOCOL_CHANGED)/.test(message) ? 'conflict' : 'sql';
}

/** Without the statement, the plan and the stack that Spark appends. */
function reasonOf(error: unknown): string {
  const answer = answerOf(error);
  const stated = REASON_HEADERS.map((name) => answer?.headers.get(name)).find(Boolean);
  // The driver's StatusError is not an Error.
  const message = answer
    ? `It answered ${answer.status}${stated ? ` (${stated.replace(/\.$/, '')})` : ''}.`
    : (error as { message?: string }).message || messageOf(error);
  return message.trim().split('\n')[0]!.slice(0, LONGEST_REASON);
}

/** Bad SQL gets the code `sql_failed`, for the caller to say whose fault it is. */
export function warehouseFailure(warehouse: string, cause: unknown): PagelakeError {
  const fault = faultOf(cause);
  const reason = reasonOf(cause);
  if (fault === 'unauthorized' || (fault === 'sql' && /PERMISSION_DENIED|INSUFFICIENT_PERMISSIONS/.test(reason))) {
    const next = 'Check the token or service principal, and its grants on the warehouse, catalog and schema.';
    return new PagelakeError('halt', 'databricks_refused', `${warehouse} refused access: ${reason} ${next}`, { cause });
  }
  if (fault === 'session' && statusOf(cause)) {
    const message = `Cannot use ${warehouse}: ${reason} Check warehouse_id and DATABRICKS_HOST.`;
    return new PagelakeError('halt', 'warehouse_missing', message, { cause });
  }
  if (fault === 'sql' && /\[(NO_SUCH_CATALOG_EXCEPTION|CATALOG_NOT_FOUND)\]/.test(reason)) {
    return new PagelakeError('halt', 'catalog_missing', `${reason} Create the catalog, or check its name.`, { cause });
  }
  if (fault === 'sql') return new PagelakeError('transient', 'sql_failed', reason, { cause });
  return unreachable(
    warehouse,
    fault === 'starting' ? `it is not up within warehouse_wait_seconds. ${reason}` : reason,
    cause,
  );
}

/** Whether a statement failed with one of Spark's error classes, by the warehouse's own words. */
export function failedWith(error: unknown, ...classes: string[]): boolean {
  if (!(error instanceof PagelakeError) || !error.cause) return false;
  const reason = reasonOf(error.cause);
  return classes.some((name) => reason.includes(`[${name}`));
}
