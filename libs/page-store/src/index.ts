import { randomUUID } from 'node:crypto';
import { codeOf, PagelakeError } from '@pagelake/errors';
import { compressJson, decompressJson, type Job, type PageExtracted } from '@pagelake/events';
import type { Store } from '@pagelake/storage';
import { merge, withEarlier, type GatheredPage } from './merge.ts';

export { bestOf, type GatheredPage } from './merge.ts';

const FOLDER = 'v1/pages/';
/** A segment is one JSON text, so a long file is kept in several. */
export const SEGMENT_PAGES = 500;

interface Segment {
  key: string;
  generation: number;
  pages: number;
}

interface SegmentFile {
  job: Job;
  /** Pages that release 0.1.0 stored have no `error_code`. */
  pages: (Omit<GatheredPage, 'job' | 'error_code'> & Partial<Pick<PageExtracted, 'error_code'>>)[];
}

/**
 * The pages of each file's newest pass, kept in the state store. They let a file be gathered across restarts, and let
 * a retried or replayed page join the others. Segments never change, so two writers cannot lose each other's pages.
 */
export class PageSets {
  readonly #state: Store;

  constructor(state: Store) {
    this.#state = state;
  }

  /** Stores pages of one pass. Returns all of its pages in order once none is missing, unless a newer pass has begun. */
  async add(job: Job, pages: PageExtracted[]): Promise<GatheredPage[] | undefined> {
    const own = await this.#write(job, merge(pages));
    const others = (await this.#segments(job.file_id)).filter(({ key }) => !own.includes(key));
    if (others.some(({ generation }) => generation > job.generation)) {
      await this.#delete(own);
      return undefined;
    }
    const siblings = others.filter(({ generation }) => generation === job.generation);
    const atMost = siblings.reduce((sum, segment) => sum + segment.pages, pages.length);
    if (pages.every((page) => atMost < page.page_count)) return undefined;

    const stored = await this.#read(siblings);
    if (!stored) return this.add(job, pages);
    const merged = merge([...stored, ...pages]);
    const isWhole = merged.length === merged[0]?.page_count;
    // Earlier passes go only when this one is whole, and has taken over the pages that they read better.
    const overtaken = others.filter(({ generation }) => isWhole && generation < job.generation);
    const inherits = overtaken.length > 0 && merged.some(({ status }) => status !== 'success');
    const before = inherits ? await this.#readSound(overtaken) : [];
    if (!before) return this.add(job, pages);
    const all = withEarlier(merged, before);
    // Writing the pages again pays when it drops twins or halves the number of segments.
    const isTidy = all.length === atMost && siblings.length + own.length < 2 * Math.ceil(all.length / SEGMENT_PAGES);
    const rewrite = (siblings.length > 0 && !isTidy) || (inherits && all.some(({ earlier }) => earlier));
    if (rewrite) await this.#write(job, all);
    const spent = [...overtaken, ...(rewrite ? siblings : [])].map(({ key }) => key);
    await this.#delete([...spent, ...(rewrite ? own : [])]);
    return isWhole ? all : undefined;
  }

  /** What is stored of the last pass before this one. If any of it is damaged there is nothing, and all is read again. */
  async before(job: Job): Promise<PageExtracted[]> {
    const earlier = (await this.#segments(job.file_id)).filter(({ generation }) => generation < job.generation);
    const last = Math.max(...earlier.map(({ generation }) => generation));
    return merge((await this.#readSound(earlier.filter(({ generation }) => generation === last))) ?? []);
  }

  /** Like `#read`, but damaged segments yield no pages at all. */
  #readSound(segments: Segment[]): Promise<GatheredPage[] | undefined> {
    return this.#read(segments).catch((error: unknown) =>
      codeOf(error) === 'pages_damaged' ? [] : Promise.reject(error),
    );
  }

  async #write(job: Job, pages: PageExtracted[]): Promise<string[]> {
    const keys: string[] = [];
    for (let start = 0; start < pages.length; start += SEGMENT_PAGES) {
      const some = pages.slice(start, start + SEGMENT_PAGES).map(({ job: _job, ...page }) => page);
      const key = `${folderOf(job.file_id)}${job.generation}-${some.length}-${randomUUID()}.json.zst`;
      await this.#state.put(key, compressJson(JSON.stringify({ job, pages: some } satisfies SegmentFile)));
      keys.push(key);
    }
    return keys;
  }

  async #delete(keys: string[]): Promise<void> {
    await Promise.all(keys.map((key) => this.#state.delete(key)));
  }

  async #segments(fileId: string): Promise<Segment[]> {
    const folder = folderOf(fileId);
    return Array.fromAsync(this.#state.list(folder), ({ key }) => {
      const [generation = 0, pages = 0] = key.slice(folder.length).split('-').map(Number);
      return { key, generation, pages };
    });
  }

  /** Undefined when another writer has merged one of the segments away. */
  async #read(segments: Segment[]): Promise<GatheredPage[] | undefined> {
    const parts: GatheredPage[][] = [];
    for (const { key } of segments) {
      const bytes = await this.#state.get(key);
      if (!bytes) return undefined;
      const { job, pages } = decode(bytes, this.#state.uri(key));
      parts.push(pages.map((page) => ({ error_code: null, ...page, job })));
    }
    return parts.flat();
  }
}

const folderOf = (fileId: string): string => `${FOLDER}${fileId.slice(0, 2)}/${fileId}/`;

function decode(bytes: Buffer, uri: string): SegmentFile {
  try {
    return decompressJson(bytes) as SegmentFile;
  } catch (cause) {
    const message = `The pages kept in ${uri} are damaged. The next run reads the file again.`;
    throw new PagelakeError('input', 'pages_damaged', message, { cause });
  }
}
