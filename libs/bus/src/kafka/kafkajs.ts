// All that pagelake needs from kafkajs beyond its published types. The version is pinned, and the tests run each of
// these against a real broker.
import { createRequire } from 'node:module';
import type { Broker as TypedBroker, Cluster, GroupDescriptions, Kafka } from 'kafkajs';

const require = createRequire(import.meta.url);

interface Member {
  groupId: string;
  memberId: string;
}

export interface Joined {
  generationId: number;
  leaderId: string;
  memberId: string;
  members: { memberId: string }[];
}

export interface Fetched {
  responses: {
    topicName: string;
    partitions: {
      partition: number;
      messages: {
        offset: string;
        timestamp: string;
        key: Buffer | null;
        value: Buffer | null;
        isControlRecord?: boolean;
      }[];
    }[];
  }[];
}

export interface Broker extends TypedBroker {
  fetch(request: Parameters<TypedBroker['fetch']>[0]): Promise<Fetched>;
  describeGroups: (request: { groupIds: string[] }) => Promise<GroupDescriptions>;
  findGroupCoordinator(request: { groupId: string; coordinatorType: 0 }): Promise<{ coordinator: { nodeId: number } }>;
  joinGroup(
    request: Member & {
      sessionTimeout: number;
      rebalanceTimeout: number;
      groupProtocols: { name: string; metadata: Buffer }[];
    },
  ): Promise<Joined>;
  syncGroup(
    request: Member & { generationId: number; groupAssignment: { memberId: string; memberAssignment: Buffer }[] },
  ): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: Member & { groupGenerationId: number }): Promise<unknown>;
  leaveGroup(request: Member): Promise<unknown>;
  deleteRecords(request: {
    topics: { topic: string; partitions: { partition: number; offset: string }[] }[];
  }): Promise<unknown>;
}

/** kafkajs hands out its cluster, which speaks the protocol to each broker, only to a partition assigner. */
export function clusterOf(kafka: Kafka, metadataMaxAge: number): Cluster {
  const clusters: Cluster[] = [];
  kafka.consumer({
    groupId: 'never-joined',
    allowAutoTopicCreation: false,
    metadataMaxAge,
    partitionAssigners: [
      ({ cluster }) => {
        clusters.push(cluster);
        return { name: '', version: 0, assign: async () => [], protocol: () => ({ name: '', metadata: Buffer.of() }) };
      },
    ],
  });
  return clusters[0] as Cluster;
}

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests(this: RequestQueue): void;
}

// With nothing pending, each connection's request queue sets a timer of negative length that sets itself again:
// a thousand wake-ups a second, and a warning from Node.
const queue = require('kafkajs/src/network/requestQueue').prototype as RequestQueue;
const { scheduleCheckPendingRequests } = queue;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};

interface Metadata {
  topicMetadata: { partitionMetadata: unknown[] }[];
}

// One partition without a leader makes kafkajs throw away the metadata of all. Every version of the response takes
// its `parse` from the first when it is loaded, which is on first use.
const metadata = require('kafkajs/src/protocol/requests/metadata/v0/response') as {
  parse: (data: Metadata) => Promise<Metadata>;
};
const { parse: parseMetadata } = metadata;
metadata.parse = async (data) => {
  await parseMetadata({ topicMetadata: data.topicMetadata.map((topic) => ({ ...topic, partitionMetadata: [] })) });
  return data;
};
