import type { Admin, ITopicConfig } from 'kafkajs';
import type { Settings } from '@pagelake/config';
import { codeOf, kindOf, messageOf, PagelakeError } from '@pagelake/errors';
import { TOPICS, type Topic } from '@pagelake/events';
import { retentionOf } from '../transport.ts';
import { BEYOND_LIMITS, reasonOf, tolerate, typeOf } from './errors.ts';
import type { Link } from './link.ts';

/** A wrong address should be told at once. */
const FIRST_CONTACT_MS = 1000;
/** New topics take a moment to get their leaders. */
const CREATION_MS = 60_000;
const MOST_REPLICAS = 3;
/** A dead letter holds a message of full size, and its cause besides. */
const DEAD_LETTER_BYTES = 2 << 20;

/** Creates the topics that are missing. Any number of processes may do so at once. */
export async function ensureTopics(link: Link, settings: Settings): Promise<void> {
  const state = await link
    .useBare(FIRST_CONTACT_MS, (connection) =>
      connection.ready().catch(tolerate('UNKNOWN_TOPIC_OR_PARTITION', 'LEADER_NOT_AVAILABLE')),
    )
    .catch((error: unknown) => {
      if (kindOf(error) !== 'outage' || codeOf(error) === 'kafka_token_missing') throw error;
      const next = 'Check that it is running, and the settings brokers, kafka_ssl and kafka_sasl_mechanism.';
      throw new PagelakeError('outage', 'kafka_unreachable', `${messageOf(error)} ${next}`, { cause: error });
    });
  if (state === 'UNKNOWN_TOPIC_OR_PARTITION') {
    await link.useBare(CREATION_MS, async (connection) => {
      const admin = connection.kafka.admin();
      await admin.connect();
      const { brokers } = await admin.describeCluster();
      const replicationFactor = settings.topic_replication_factor ?? Math.min(brokers.length, MOST_REPLICAS);
      const configOf = (topic: Topic, roomy = false): ITopicConfig => ({
        topic: connection.prefixed(topic),
        replicationFactor,
        ...layoutOf(topic, settings, roomy),
      });
      const events = TOPICS.filter((topic) => topic !== 'dead-letters').map((topic) => configOf(topic));
      await create(admin, events, 'Lower topic_retention_days or topic_partitions');
      // A service that allows no larger messages still takes all letters but those of the very largest events.
      const remedy = 'Set dead_letter_retention_days to a time that the service allows';
      await create(admin, [configOf('dead-letters', true)], remedy).catch((error: unknown) =>
        codeOf(error) === 'topic_refused' ? create(admin, [configOf('dead-letters')], remedy) : Promise.reject(error),
      );
      await admin.disconnect();
    });
  }
  if (state) await link.use(CREATION_MS, (connection) => connection.ranges(connection.partitions(TOPICS)));
}

async function create(admin: Admin, topics: ITopicConfig[], remedy: string): Promise<void> {
  try {
    await admin.createTopics({ topics, waitForLeaders: false, timeout: CREATION_MS / 3 });
  } catch (cause) {
    if (!BEYOND_LIMITS.some((type) => type === typeOf(cause))) throw cause;
    const what = topics.length === 1 ? topics[0]?.topic : 'the topics';
    const message = `Kafka refused to create ${what}: ${reasonOf(cause)}. ${remedy}, or create the topics beforehand.`;
    throw new PagelakeError('halt', 'topic_refused', message, { cause });
  }
}

function layoutOf(
  topic: Topic,
  settings: Settings,
  roomy: boolean,
): Pick<ITopicConfig, 'numPartitions' | 'configEntries'> {
  const retention = retentionOf(
    settings[topic === 'dead-letters' ? 'dead_letter_retention_days' : 'topic_retention_days'],
  );
  const config = {
    'cleanup.policy': 'delete',
    'retention.ms': retention === Infinity ? -1 : retention,
    ...(roomy && { 'max.message.bytes': DEAD_LETTER_BYTES }),
  };
  return {
    numPartitions: topic === 'dead-letters' || topic === 'runs.finished' ? 1 : settings.topic_partitions,
    configEntries: Object.entries(config).map(([name, value]) => ({ name, value: String(value) })),
  };
}
