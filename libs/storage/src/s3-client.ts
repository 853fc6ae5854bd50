import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { proxyEnv } from '@pagelake/proxy';

const CONNECT_TIMEOUT_MS = 10_000;
/** Of silence, so that a large upload may take longer. */
const IDLE_TIMEOUT_MS = 60_000;

const clients = new Map<string, Promise<S3Client>>();

/** Stores with the same settings share a client, and with it connections and credentials. */
export function s3Client(settings: Settings): Promise<S3Client> {
  const endpoint = settings.s3_endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL;
  if (endpoint && !/^https?:$/.test(URL.parse(endpoint)?.protocol ?? '')) {
    const message = 'The S3 endpoint must be an http or https address, such as http://minio:9000.';
    throw new PagelakeError('usage', 's3_endpoint_invalid', message);
  }
  const agent = { proxyEnv: proxyEnv() };
  const config: S3ClientConfig = {
    region: settings.s3_region,
    forcePathStyle: settings.s3_path_style ?? Boolean(endpoint),
    followRegionRedirects: true,
    requestHandler: {
      connectionTimeout: CONNECT_TIMEOUT_MS,
      socketTimeout: IDLE_TIMEOUT_MS,
      httpAgent: agent,
      httpsAgent: agent,
    },
    // Many compatible stores do not know the checksums that the SDK adds by default.
    ...(endpoint && {
      endpoint,
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    }),
  };
  const id = JSON.stringify(config);
  const client = clients.get(id) ?? withSomeRegion(config);
  clients.set(id, client);
  return client;
}

/** Where no region is configured any will do, because S3 redirects to the bucket's. */
function withSomeRegion(config: S3ClientConfig): Promise<S3Client> {
  const client = new S3Client(config);
  return client.config.region().then(
    () => client,
    () => new S3Client({ ...config, region: 'us-east-1' }),
  );
}

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

/** Turns what the SDK threw, after its own retries, into the kinds that a `Store` promises. */
export function s3Failure(uri: string, cause: unknown): PagelakeError {
  if (cause instanceof PagelakeError) return cause;
  const name = cause instanceof Error ? cause.name : '';
  const status = statusOf(cause);
  const failure = (kind: 'halt' | 'outage' | 'input', code: string, text: string): PagelakeError =>
    new PagelakeError(kind, code, `Cannot use ${uri}: ${text}`, { cause });

  if (name === 'CredentialsProviderError') {
    const next = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or give the machine a role.';
    return failure('halt', 's3_credentials_missing', `no AWS credentials were found. ${next}`);
  }
  if (name === 'NoSuchBucket') {
    return failure('halt', 's3_bucket_missing', 'the bucket does not exist. Create it, or check its name.');
  }
  if (name === 'InvalidObjectState') {
    return failure('input', 's3_object_archived', 'the object is archived. Restore it and run again.');
  }
  const isAboutKey = name.startsWith('KMS.') && status !== undefined && status < 500 && !name.includes('Throttling');
  if (status === 401 || status === 403 || name === 'ExpiredToken' || isAboutKey) {
    // The answer to a HEAD request has no body, and so no reason.
    const isBare = name === 'Unknown' || name === String(status);
    const reason = isBare ? status : `${name}: ${messageOf(cause).replace(/\.$/, '')}`;
    const next = 'Check the credentials, and their permissions for the bucket, the object and its KMS key.';
    return failure('halt', 's3_refused', `access was refused (${reason}). ${next}`);
  }
  const refused = status !== undefined && ((status >= 300 && status < 500) || status === 501 || status === 507);
  const passing = status === 408 || status === 409 || status === 429 || name === 'RequestTimeout';
  return failure(refused && !passing ? 'halt' : 'outage', 'store_failed', messageOf(cause));
}
