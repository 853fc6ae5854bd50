import { fileUnreadable, isTextFile, statusChange } from '@pagelake/events';
import type { Job, Message, Profile } from '@pagelake/events';
import { PageSets } from '@pagelake/page-store';
import { checkDepth, type Attachment, type DocumentReader } from '@pagelake/pdf';
import { openRedactors } from '@pagelake/processors';
import type { Stage, StageResources } from '@pagelake/stage';
import { blobKey } from '@pagelake/storage';
import { decodeText } from '@pagelake/encoding';
import { splitTextPages } from '@pagelake/text';
import { formatsFor, storeAttachments } from './attachments.ts';
import { storeTrimmedCopy } from './trimmed-copy.ts';

/** Enough pages to be worth an event and a trip to a worker, and few enough that a large file spreads out. */
const PAGES_PER_EVENT = 16;

const UNTRIMMED = { trimmed_path: null, pages_after_trim: null, error: null };

interface Measure {
  profile: Profile;
  /** The blob to read the first `pageCount` pages from. */
  key: string;
  total: number;
  pageCount: number;
  attachments: Attachment[];
  /** Those that chose the attachments. */
  formats: Job['options']['formats'];
}

/** Counts a file's pages, trims it on request, and hands out its attachments and the pages that are to be read. */
export async function createProfiler(resources: StageResources, reader: DocumentReader): Promise<Stage<'profiler'>> {
  const { settings, blobs, state } = resources;
  const pageSets = new PageSets(state);
  // A file's producer can hold an e-mail address, and it reaches pdf_profile without passing section-parser.
  const redactors = openRedactors(settings, (cause) =>
    resources.log.warn(`pdf_profile.producer stays empty. ${cause}`),
  );

  async function measure(job: Job): Promise<Measure> {
    const key = blobKey('files', job.sha256 ?? '');
    const ownTrim = settings.profile_mode === 'profile_and_trim' ? settings.trim_to_pages : Infinity;
    const kept = job.options.trim_to_pages ?? ownTrim;
    const limit = Math.min(kept, job.options.max_pages ?? settings.max_pages_per_pdf ?? Infinity);
    if (isTextFile(job.name)) {
      const warn = (message: string): void => resources.log.warn({ file: job.path }, message);
      const total = splitTextPages(decodeText(await blobs.get(key), { encoding: settings.text_encoding, warn })).length;
      const profile = { ...UNTRIMMED, total_pages: total, encrypted: false, producer: null };
      return { profile, key, total: Math.min(total, limit), pageCount: 1, attachments: [], formats: [] };
    }

    const document = { id: key, name: job.name, load: () => blobs.pathOrBytes(key) };
    const { pages: total, encrypted, format, hasAttachments, ...stated } = await reader.profile(document);
    const producer = await redactors.redact(stated.producer);
    const profile: Profile = { ...UNTRIMMED, total_pages: total, encrypted, producer };
    if (kept < total && format === 'pdf') {
      profile.trimmed_path = await storeTrimmedCopy(job, await reader.trim(document, kept), resources);
      profile.pages_after_trim = kept;
    }
    const formats = hasAttachments ? await formatsFor(job, blobs.store) : [];
    const attachments = hasAttachments ? await reader.attachments(document, formats) : [];
    // Later stages read the kept pages from the original, which still has its labels, outline and tags.
    return { profile, key, total, pageCount: Math.min(total, limit), attachments, formats };
  }

  async function profileFile(given: Job): Promise<Message[]> {
    checkDepth(given.nesting, settings);
    const { profile, key, total, pageCount, attachments, formats } = await measure(given);
    const children = await storeAttachments(
      { ...given, options: { ...given.options, formats } },
      attachments,
      resources,
    );
    const job = { ...given, attachment_ids: children.map(({ file_id }) => file_id) };
    const messages = children.flatMap((child): Message[] => [
      { topic: 'files.discovered', event: { job: child } },
      statusChange(child, 'processing'),
    ]);
    if (job.options.profile_only) return [...messages, statusChange(job, 'pending', profile)];

    const size = { job, page_count: pageCount, total_pages: total };
    const good = (job.options.keep_good_pages ? await pageSets.before(job) : []).filter(
      (page) => page.status === 'success' && page.job.sha256 === job.sha256 && page.page_number <= pageCount,
    );
    const have = new Set(good.map((page) => page.page_number));
    const wanted = Array.from({ length: pageCount }, (_, index) => index + 1).filter((page) => !have.has(page));

    messages.push(statusChange(job, 'processing', profile));
    for (const page of good) {
      messages.push({ topic: 'pages.extracted', event: { ...page, ...size, reused: true } });
    }
    for (let start = 0; start < wanted.length; start += PAGES_PER_EVENT) {
      const pages = wanted.slice(start, start + PAGES_PER_EVENT);
      messages.push({ topic: 'files.profiled', event: { ...size, blob_key: key, pages } });
    }
    return messages;
  }

  return {
    name: 'profiler',
    concurrency: settings.batch_size,
    handle: ({ event: { job } }) => profileFile(job),
    giveUp: ({ event: { job } }, failure) => [fileUnreadable(job, failure)],
    close: () => redactors.close(),
  };
}
