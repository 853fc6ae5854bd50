import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort, run } from './cache.ts';

export interface SecureKafka {
  /** The listener that asks for a client certificate. */
  tlsBrokers: string;
  /** The listener for SASL PLAIN, SCRAM and OAUTHBEARER, over TLS. */
  saslBrokers: string;
  /** One self-signed certificate serves as authority, broker and client. */
  certFile: string;
  keyFile: string;
  username: string;
  password: string;
}

interface SecureListeners {
  listeners: string[];
  properties: Record<string, string>;
  formatFlags: string[];
  client: SecureKafka;
}

/** Makes a throwaway certificate and user, and the broker settings that ask for them. */
export async function secureListeners(folder: string): Promise<SecureListeners> {
  const [certFile, keyFile, keyStore] = [join(folder, 'cert.pem'), join(folder, 'key.pem'), join(folder, 'both.pem')];
  const subject = ['-subj', '/CN=pagelake-test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await run('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    keyFile,
    '-out',
    certFile,
    ...subject,
  ]);
  await writeFile(keyStore, [await readFile(keyFile), await readFile(certFile)]);
  const [tlsBrokers, saslBrokers] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const [username, password] = ['tester', 'not-a-secret'];
  const modules = 'org.apache.kafka.common.security';
  const scram = `${modules}.scram.ScramLoginModule required;`;
  return {
    listeners: [`SSL://${tlsBrokers}`, `SASL_SSL://${saslBrokers}`],
    properties: {
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': keyStore,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': certFile,
      'listener.name.ssl.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
      // Takes any token that is well formed, unsigned and not expired.
      'listener.name.sasl_ssl.oauthbearer.sasl.jaas.config': `${modules}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";`,
      'listener.name.sasl_ssl.plain.sasl.jaas.config': `${modules}.plain.PlainLoginModule required user_${username}="${password}";`,
      'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
      'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': scram,
    },
    formatFlags: [256, 512].flatMap((bits) => [
      '--add-scram',
      `SCRAM-SHA-${bits}=[name=${username},password=${password}]`,
    ]),
    client: { tlsBrokers, saslBrokers, certFile, keyFile, username, password },
  };
}
