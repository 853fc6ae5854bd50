import { messageOf, PagelakeError } from '@pagelake/errors';

export interface DatabricksCredentials {
  /** The workspace's origin, such as `https://dbc-1234.cloud.databricks.com`. */
  readonly host: string;
  /** Headers for every request. They name the workspace where several share a host, which its address does with `?o=`. */
  readonly routing?: Readonly<Record<string, string>>;
  /** A bearer token that is good for a while yet. Refused credentials are a `halt` error. */
  token(): Promise<string>;
  /** Forgets a token that the workspace turned down, so that the next `token()` asks for a new one. */
  invalidate(): void;
}

type Address = Pick<DatabricksCredentials, 'host' | 'routing'>;

/** A token is renewed this long before it expires, so that no slow request outlives it. */
const RENEW_EARLY_MS = 5 * 60_000;
const SIGN_IN_TIMEOUT_MS = 30_000;

/** Null unless the environment names a workspace, and a token or a service principal. The service principal wins. */
export function databricksCredentials(env: NodeJS.ProcessEnv = process.env): DatabricksCredentials | null {
  const [host, token, id, secret] = ['HOST', 'TOKEN', 'CLIENT_ID', 'CLIENT_SECRET'].map((name) =>
    env[`DATABRICKS_${name}`]?.trim(),
  );
  if (!host) return null;
  if (id && secret) return servicePrincipal(addressOf(host), id, secret);
  if (token) return { ...addressOf(host), token: async () => token, invalidate: () => undefined };
  if (!id && !secret) return null;
  const message = 'A service principal needs both DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET.';
  throw new PagelakeError('usage', 'databricks_credentials_missing', message);
}

/** As `databricksCredentials`, for something that cannot do without them. */
export function credentialsFor(purpose: string): DatabricksCredentials {
  const credentials = databricksCredentials();
  if (credentials) return credentials;
  const next = 'Set DATABRICKS_HOST, and DATABRICKS_TOKEN or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET.';
  throw new PagelakeError(
    'usage',
    'databricks_credentials_missing',
    `${purpose} needs a Databricks workspace. ${next}`,
  );
}

function addressOf(host: string): Address {
  const url = URL.parse(host.includes('://') ? host : `https://${host}`);
  const loopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url?.hostname ?? '');
  if (url?.protocol === 'https:' || (url?.protocol === 'http:' && loopback)) {
    const id = /^\d+/.exec(url.searchParams.get('o') ?? '')?.[0];
    return { host: url.origin, ...(id && { routing: { 'x-databricks-org-id': id } }) };
  }
  const message = 'DATABRICKS_HOST must be an https address, such as https://dbc-1234.cloud.databricks.com.';
  throw new PagelakeError('usage', 'databricks_host_invalid', message);
}

function servicePrincipal(address: Address, id: string, secret: string): DatabricksCredentials {
  let current: { token: string; renewAt: number } | undefined;
  let signingIn: Promise<string> | undefined;

  async function renew(): Promise<string> {
    const { token, lifetimeMs } = await signIn(address, id, secret);
    current = { token, renewAt: Date.now() + Math.max(lifetimeMs - RENEW_EARLY_MS, lifetimeMs / 2) };
    return token;
  }

  return {
    ...address,
    async token() {
      if (current && Date.now() < current.renewAt) return current.token;
      return (signingIn ??= renew().finally(() => (signingIn = undefined)));
    },
    invalidate() {
      current = undefined;
    },
  };
}

async function signIn(
  { host, routing }: Address,
  id: string,
  secret: string,
): Promise<{ token: string; lifetimeMs: number }> {
  const away = (reason: string, cause?: unknown): PagelakeError =>
    new PagelakeError('outage', 'databricks_unreachable', `Cannot sign in to ${host}: ${reason}.`, { cause });
  const response = await fetch(`${host}/oidc/v1/token`, {
    method: 'POST',
    headers: { ...routing, authorization: `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}` },
    body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'all-apis' }),
    redirect: 'manual',
    signal: AbortSignal.timeout(SIGN_IN_TIMEOUT_MS),
  }).catch((error: Error) => {
    throw away(messageOf(error.cause ?? error), error);
  });
  const body = (await response.json().catch(() => ({}))) as Record<string, unknown>;
  if (typeof body.access_token === 'string') {
    return { token: body.access_token, lifetimeMs: Number(body.expires_in ?? 3600) * 1000 };
  }
  if (response.status === 429 || response.status >= 500) throw away(`it answered ${response.status}`);
  const reason = String(body.error_description ?? body.error ?? `status ${response.status}`);
  const next = 'Check DATABRICKS_HOST, DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET.';
  throw new PagelakeError('halt', 'databricks_refused', `${host} refused the service principal (${reason}). ${next}`);
}
