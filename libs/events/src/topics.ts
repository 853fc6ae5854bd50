import type { Infer } from './avro.ts';
import { documentParsed, fileDiscovered, fileProfiled, fileStatus, fileStored } from './file.ts';
import { deadLetter, runFinished } from './operations.ts';
import { pageExtracted, pageRendered } from './page.ts';

/** An event with `body` and `body_key` may travel with its body in the blob store; the bus puts it back. */
export const SCHEMAS = {
  'files.discovered': fileDiscovered,
  'files.profiled': fileProfiled,
  'pages.rendered': pageRendered,
  'pages.extracted': pageExtracted,
  'documents.parsed': documentParsed,
  'files.status': fileStatus,
  'files.stored': fileStored,
  'runs.finished': runFinished,
  'dead-letters': deadLetter,
};

export type Topic = keyof typeof SCHEMAS;
export type EventOf<T extends Topic> = Infer<(typeof SCHEMAS)[T]>;
export type Message<T extends Topic = Topic> = { [K in T]: { topic: K; event: EventOf<K> } }[T];

export const TOPICS = Object.keys(SCHEMAS) as Topic[];

/** The stages that consume, upstream first, and what each reads. A stage's name is also its consumer group's. */
export const STAGE_INPUTS = {
  profiler: ['files.discovered'],
  'page-renderer': ['files.profiled'],
  'claude-ocr': ['pages.rendered'],
  'section-parser': ['pages.extracted'],
  'delta-sink': ['documents.parsed', 'files.status', 'runs.finished'],
} as const satisfies Record<string, readonly Topic[]>;

export type StageName = keyof typeof STAGE_INPUTS;
export type InputOf<S extends StageName> = (typeof STAGE_INPUTS)[S][number];

export const STAGE_NAMES = Object.keys(STAGE_INPUTS) as StageName[];

/** Whether no stage has anything left to commit. */
export const isIdle = (lag: Record<StageName, number>): boolean => Object.values(lag).every((events) => events === 0);

/** Except for page images, the key decides the partition, and with it which replica gets the event. */
export function keyOf(message: Message): string {
  switch (message.topic) {
    case 'files.profiled':
      return `${message.event.job.file_id}:${message.event.pages[0]}`;
    case 'pages.rendered':
      // The partition is chosen by file and page (`slotOf` in libs/bus), not by this key. So equal images in different
      // files or pages can reach two replicas, and both read the image if neither has cached it yet.
      return message.event.image_key;
    case 'runs.finished':
      return message.event.run_id;
    case 'dead-letters':
      return `${message.event.topic}:${message.event.partition}:${message.event.offset}`;
    default:
      return message.event.job.file_id;
  }
}
