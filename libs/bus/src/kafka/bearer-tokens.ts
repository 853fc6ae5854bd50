import { readFile } from 'node:fs/promises';
import type { OauthbearerProviderResponse } from 'kafkajs';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { importPeer } from '@pagelake/errors/peer';

const REQUEST_TIMEOUT_MS = 8000;
/** A token is renewed after this share of its life, so that no connection starts with one that is about to end. */
const USABLE_SHARE = 0.5;
/** For a token endpoint that does not say. */
const ASSUMED_LIFE_SECONDS = 300;
const MSK_SIGNER = 'aws-msk-iam-sasl-signer-js';

/** Called for each new connection, and when the broker asks for a fresh token. */
export type TokenProvider = () => Promise<OauthbearerProviderResponse>;

export function oauthTokens(settings: Settings): TokenProvider {
  const { kafka_oauth_token_file: file, kafka_oauth_token_url: url } = settings;
  const pairs = settings.kafka_oauth_extensions.map((pair) => /^([A-Za-z]+)=(.+)$/.exec(pair)?.slice(1));
  if (pairs.includes(undefined)) throw wrong('Each of kafka_oauth_extensions must be name=value.');
  const extensions = Object.fromEntries(pairs as [string, string][]);
  if (!file === !url) throw wrong('oauthbearer needs either kafka_oauth_token_url or kafka_oauth_token_file.');
  const token = file ? () => fromFile(file) : fromEndpoint(url ?? '', settings);
  return async () => ({ value: await token(), extensions });
}

/** MSK takes a signed request as a bearer token. The credentials are those that the AWS SDK finds. */
export function mskTokens({ kafka_aws_region, brokers }: Settings): TokenProvider {
  const named = /\.kafka(?:-serverless)?\.([a-z0-9-]+)\.amazonaws\.com/.exec(brokers.join())?.[1];
  const region = kafka_aws_region ?? named ?? process.env.AWS_REGION;
  if (!region) throw wrong('aws-msk-iam needs kafka_aws_region, such as eu-west-1.');
  return async () => {
    const signer = await importPeer(MSK_SIGNER, 'aws-msk-iam', () => import('aws-msk-iam-sasl-signer-js'));
    try {
      return { value: (await signer.generateAuthToken({ region })).token };
    } catch (cause) {
      const next = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or give the machine a role.';
      throw noToken('halt', `${messageOf(cause)}. ${next}`, cause);
    }
  };
}

async function fromFile(path: string): Promise<string> {
  const text = await readFile(path, 'utf8').catch((cause: unknown) => {
    throw noToken('halt', `${messageOf(cause)}. Check kafka_oauth_token_file.`, cause);
  });
  if (!text.trim()) throw noToken('halt', `${path} is empty. Check kafka_oauth_token_file.`);
  return text.trim();
}

/** A process has many connections, and they share one token. */
function fromEndpoint(address: string, settings: Settings): () => Promise<string> {
  const { kafka_oauth_client_id: id, kafka_oauth_client_secret: secret, kafka_oauth_scope: scope } = settings;
  const url = URL.parse(address);
  if (!url || !/^https?:$/.test(url.protocol)) throw wrong('kafka_oauth_token_url must be an https address.');
  if (!id || !secret) throw wrong('kafka_oauth_token_url needs kafka_oauth_client_id and kafka_oauth_client_secret.');
  const credentials = btoa(`${encodeURIComponent(id)}:${encodeURIComponent(secret)}`);
  const body = new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }) });
  let token: Promise<string> | undefined;
  let renewAt = 0;

  async function request(endpoint: URL): Promise<string> {
    const name = endpoint.origin + endpoint.pathname;
    const headers = { authorization: `Basic ${credentials}`, accept: 'application/json' };
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
    const response = await fetch(endpoint, { method: 'POST', headers, body, signal }).catch((error: Error) => {
      throw noToken('outage', `${name} does not answer (${messageOf(error.cause ?? error)}).`, error);
    });
    const grant = (await response.json().catch(() => ({}))) as Record<string, unknown>;
    if (response.ok && typeof grant.access_token === 'string') {
      renewAt = Date.now() + (Number(grant.expires_in) || ASSUMED_LIFE_SECONDS) * 1000 * USABLE_SHARE;
      return grant.access_token;
    }
    const said = `${name} answered ${response.status}${typeof grant.error === 'string' ? ` (${grant.error})` : ''}.`;
    if (response.status >= 500 || response.status === 429) throw noToken('outage', said);
    throw noToken('halt', `${said} Check the kafka_oauth settings.`);
  }

  return () => {
    if (token && Date.now() < renewAt) return token;
    renewAt = Infinity;
    token = request(url);
    token.catch(() => (renewAt = 0));
    return token;
  };
}

function noToken(kind: 'halt' | 'outage', why: string, cause?: unknown): PagelakeError {
  return new PagelakeError(kind, 'kafka_token_missing', `Cannot get a token for Kafka: ${why}`, { cause });
}

function wrong(message: string): PagelakeError {
  return new PagelakeError('usage', 'kafka_settings', message);
}
