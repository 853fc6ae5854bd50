import { amount, choice, count, list, location, seconds, text, toggle } from '../kinds.ts';

export const busSettings = {
  brokers: list().default([]),
  schema_registry: text().optional(),
  schema_registry_username: text().optional(),
  schema_registry_password: text().optional(),
  schema_registry_ca_file: location().optional(),
  topic_prefix: text()
    .refine((prefix) => /^[\w.-]*$/.test(prefix), 'may hold only letters, digits, dots, dashes and underscores')
    .default('pagelake.'),
  topic_partitions: count().default(12),
  topic_replication_factor: count().optional(),
  topic_retention_days: amount().default(30),
  dead_letter_retention_days: amount().default(0),
  kafka_ssl: toggle().default(false),
  kafka_ssl_ca_file: location().optional(),
  kafka_ssl_cert_file: location().optional(),
  kafka_ssl_key_file: location().optional(),
  kafka_sasl_mechanism: choice('plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer', 'aws-msk-iam').optional(),
  kafka_sasl_username: text().optional(),
  kafka_sasl_password: text().optional(),
  kafka_oauth_token_url: text().optional(),
  kafka_oauth_client_id: text().optional(),
  kafka_oauth_client_secret: text().optional(),
  kafka_oauth_scope: text().optional(),
  kafka_oauth_token_file: location().optional(),
  kafka_oauth_extensions: list().default([]),
  kafka_aws_region: text().optional(),
  kafka_offset_commit_seconds: seconds().default(0.05),
  kafka_session_timeout_seconds: seconds(1).default(30),
  drain_timeout_seconds: seconds().default(60),
};
