import type { Bus, Entry } from '@pagelake/bus';
import { kindOf } from '@pagelake/errors';
import type { Job, Topic } from '@pagelake/events';
import type { Pass } from './tombstones.ts';

/** What the local log knows of files and the tables do not. */
export interface Survey {
  /** The passes of the chosen files, which name their earlier content too. */
  passes: Job[];
  /** The chosen files' page images. */
  images: { fileId: string; page: number; key: string }[];
  /** For each of those images, the other files that have the same page. */
  sharers: Map<string, Set<string>>;
}

export async function surveyLog(bus: Bus, chosen: (pass: Pass) => boolean): Promise<Survey> {
  const survey: Survey = { passes: [], images: [], sharers: new Map() };
  for await (const { job } of eventsOf(bus, 'files.discovered')) if (chosen(job)) survey.passes.push(job);
  for await (const { job, page_number, image_key } of eventsOf(bus, 'pages.rendered')) {
    if (!chosen(job)) continue;
    survey.images.push({ fileId: job.file_id, page: page_number, key: image_key });
    survey.sharers.set(image_key, new Set());
  }
  if (survey.images.length === 0) return survey;
  for await (const { job, image_key } of eventsOf(bus, 'pages.rendered')) {
    if (!chosen(job)) survey.sharers.get(image_key)?.add(job.file_id);
  }
  return survey;
}

type EventIn<T extends Topic> = Awaited<ReturnType<Entry<T>['decode']>>['event'];

/** A topic's events, without those that cannot be decoded. */
export async function* eventsOf<T extends Topic>(bus: Bus, topic: T): AsyncIterable<EventIn<T>> {
  for await (const entry of bus.read(topic, 'earliest')) {
    try {
      yield (await entry.decode()).event;
    } catch (error) {
      if (kindOf(error) !== 'input') throw error;
    }
  }
}
