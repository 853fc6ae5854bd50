import { messageOf, PagelakeError } from '@pagelake/errors';

/** Refusals that waiting does not cure, by Kafka's name for them, and what to do about each. */
const REMEDIES: Record<string, string> = {
  KafkaJSSASLAuthenticationError: 'Check kafka_sasl_username and kafka_sasl_password, or the token and its rights.',
  UNSUPPORTED_SASL_MECHANISM: 'Check kafka_sasl_mechanism.',
  ILLEGAL_SASL_STATE: 'This listener does not use SASL: unset the kafka_sasl settings, or name another port.',
  TOPIC_AUTHORIZATION_FAILED: 'Grant access to the topics under topic_prefix.',
  GROUP_AUTHORIZATION_FAILED: 'Grant access to the groups under topic_prefix.',
  CLUSTER_AUTHORIZATION_FAILED: 'Create the topics beforehand, or grant the right to create them.',
  INVALID_SESSION_TIMEOUT: "Keep kafka_session_timeout_seconds within the broker's limits (6 to 1800 by default).",
  INVALID_REPLICATION_FACTOR: 'Check topic_replication_factor against the number of brokers.',
  INVALID_PARTITIONS: 'Check topic_partitions.',
  INVALID_TOPIC_EXCEPTION: 'Check topic_prefix.',
  POLICY_VIOLATION: "Change the topic settings to match the cluster's policy, or create the topics beforehand.",
  INCONSISTENT_GROUP_PROTOCOL: "Another program uses one of pagelake's consumer groups: give it a group of its own.",
};

/** kafkajs wraps what went wrong in errors about retries and lists of topics. */
function rootOf(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const parts = 'errors' in error && Array.isArray(error.errors) ? (error.errors as unknown[]) : [];
  const inner = error.cause ?? parts.find((part) => typeOf(part) !== 'TOPIC_ALREADY_EXISTS') ?? parts[0];
  return inner === undefined ? error : rootOf(inner);
}

/** A token provider's error comes back wrapped too. */
function ownErrorIn(error: unknown): PagelakeError | undefined {
  return error instanceof PagelakeError ? error : error instanceof Error ? ownErrorIn(error.cause) : undefined;
}

/** The protocol's name for an error, such as `UNKNOWN_MEMBER_ID`, else its class. */
export function typeOf(error: unknown): string {
  const root = rootOf(error);
  if (!(root instanceof Error)) return '';
  return 'type' in root && typeof root.type === 'string' ? root.type : root.name;
}

/** The broker's own words, where it gave any. */
export function reasonOf(error: unknown): string {
  return messageOf(rootOf(error)).trim().replace(/\.$/, '');
}

/** How managed services turn down a request that is beyond their limits. They differ in the code that they choose. */
export const BEYOND_LIMITS = [
  'POLICY_VIOLATION',
  'INVALID_CONFIG',
  'INVALID_REQUEST',
  'INVALID_COMMIT_OFFSET_SIZE',
  'THROTTLING_QUOTA_EXCEEDED',
  'KAFKAJS_UNKNOWN_ERROR_CODE',
  'UNKNOWN',
] as const;

/** For `catch`: turns errors of these types into their type, and lets others through. */
export function tolerate<const T extends string>(...types: T[]): (error: unknown) => T {
  return (error) => {
    const type = types.find((known) => known === typeOf(error));
    if (type) return type;
    throw error;
  };
}

/** What is not known to be final counts as an outage, which loses nothing. */
export function classify(cause: unknown, brokers: readonly string[]): PagelakeError {
  const own = ownErrorIn(cause);
  if (own) return own;
  const type = typeOf(cause);
  const said = reasonOf(cause);
  const kafka = `Kafka at ${brokers.join(', ')}`;
  if (type === 'MESSAGE_TOO_LARGE' || type === 'RECORD_LIST_TOO_LARGE') {
    const message = `An event is larger than ${kafka} accepts. Raise the topic's max.message.bytes.`;
    return new PagelakeError('input', 'event_too_large', message, { cause });
  }
  // kafkajs reports a connection that breaks during the SASL exchange as a failure to authenticate.
  const remedy = /connection|not connected|timed out/i.test(said) ? undefined : REMEDIES[type];
  return remedy
    ? new PagelakeError('halt', 'kafka_refused', `Cannot use ${kafka}: ${said}. ${remedy}`, { cause })
    : new PagelakeError('outage', 'kafka_unreachable', `Cannot reach ${kafka}: ${said}.`, { cause });
}
