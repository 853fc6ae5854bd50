import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { SASLOptions } from 'kafkajs';
import type { Settings } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { trustSystemAuthorities } from './authorities.ts';
import { mskTokens, oauthTokens } from './bearer-tokens.ts';

export interface ClientConfig {
  brokers: string[];
  /** Put before the name of every topic and group. */
  prefix: string;
  ssl?: ConnectionOptions;
  sasl?: SASLOptions;
}

export function clientConfig(settings: Settings): ClientConfig {
  const ssl = sslOf(settings);
  const addresses = [settings.schema_registry, settings.kafka_oauth_token_url];
  if (ssl || addresses.some((url) => /^https:/i.test(url ?? ''))) trustSystemAuthorities();
  return {
    brokers: settings.brokers.map(addressOf),
    prefix: settings.topic_prefix,
    ssl,
    sasl: saslOf(settings),
  };
}

export function readPem(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(resolve(path));
  } catch (error) {
    throw wrong(`Cannot read the certificate or key ${path}: ${messageOf(error)}`);
  }
}

function addressOf(broker: string): string {
  const [, host, port = '9092'] = /^(?:\w+:\/\/)?([\w.-]+)(?::(\d{1,5}))?\/?$/.exec(broker) ?? [];
  if (host && Number(port) < 65_536) return `${host}:${port}`;
  throw wrong('Each of brokers must be host:port, such as localhost:9092.');
}

function sslOf(settings: Settings): ConnectionOptions | undefined {
  const ca = readPem(settings.kafka_ssl_ca_file);
  const cert = readPem(settings.kafka_ssl_cert_file);
  const key = readPem(settings.kafka_ssl_key_file);
  if (!cert !== !key) throw wrong('Set both kafka_ssl_cert_file and kafka_ssl_key_file, or neither.');
  // MSK offers IAM over TLS only.
  return settings.kafka_ssl || ca || cert || settings.kafka_sasl_mechanism === 'aws-msk-iam'
    ? { ca, cert, key }
    : undefined;
}

function saslOf(settings: Settings): SASLOptions | undefined {
  const { kafka_sasl_mechanism: mechanism, kafka_sasl_username: username, kafka_sasl_password: password } = settings;
  if (mechanism === 'oauthbearer') return { mechanism, oauthBearerProvider: oauthTokens(settings) };
  if (mechanism === 'aws-msk-iam') return { mechanism: 'oauthbearer', oauthBearerProvider: mskTokens(settings) };
  if (mechanism && username && password) return { mechanism, username, password };
  if (!mechanism && !username && !password) return undefined;
  throw wrong('SASL needs all of kafka_sasl_mechanism, kafka_sasl_username and kafka_sasl_password.');
}

function wrong(message: string): PagelakeError {
  return new PagelakeError('usage', 'kafka_settings', message);
}
