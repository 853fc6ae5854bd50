import { CONNECTION_TOPICS } from './connections.ts';
import { PIPELINE_TOPICS } from './pipeline.ts';
import { READING_TOPICS } from './reading.ts';
import type { Topic } from './topic.ts';

export const TOPICS: Topic[] = [...PIPELINE_TOPICS, ...READING_TOPICS, ...CONNECTION_TOPICS];
