import { randomUUID } from 'node:crypto';
import { codeOf, PagelakeError } from '@pagelake/errors';
import { compressJson, decompressJson, type Job, type PageExtracted } from '@pagelake/events';
import type { Store } from '@pagelake/storage';

const FOLDER = 'v1/pages/';
/** A segment is one JSON text, so a long file is kept in several. */
export const SEGMENT_PAGES = 500;
const MERIT = { failed: 0, partial: 1, success: 2 };

interface Segment {
  key: string;
  generation: number;
  pages: number;
}

interface SegmentFile {
  job: Job;
  /** Pages that release 0.1.0 stored have no `error_code`. */
  pages: (Omit<PageExtracted, 'job' | 'error_code'> & Partial<Pick<PageExtracted, 'error_code'>>)[];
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
  async add(job: Job, pages: PageExtracted[]): Promise<PageExtracted[] | undefined> {
    const own = await this.#write(job, merge(pages));
    const others = (await this.#segments(job.file_id)).filter(({ key }) => !own.includes(key));
    if (others.some(({ generation }) => generation > job.generation)) {
      await this.#delete(own);
      return undefined;
    }
    const siblings = others.filter(({ generation }) => generation === job.generation);
    const atMost = siblings.reduce((sum, segment) => sum + segment.pages, pages.length);
    if (pages.every((page) => atMost < page.page_count)) return undefined;

    const earlier = await this.#read(siblings);
    if (!earlier) return this.add(job, pages);
    const all = merge([...earlier, ...pages]);
    // Writing the pages again pays when it drops twins or halves the number of segments.
    const isTidy = all.length === atMost && siblings.length + own.length < 2 * Math.ceil(all.length / SEGMENT_PAGES);
    const rewrite = siblings.length > 0 && !isTidy;
    if (rewrite) await this.#write(job, all);
    const spent = others.filter(({ generation }) => rewrite || generation < job.generation);
    await this.#delete([...spent.map(({ key }) => key), ...(rewrite ? own : [])]);
    return all.length === all[0]?.page_count ? all : undefined;
  }

  /** What is stored of the last pass before this one. If any of it is damaged there is nothing, and all is read again. */
  async before(job: Job): Promise<PageExtracted[]> {
    const earlier = (await this.#segments(job.file_id)).filter(({ generation }) => generation < job.generation);
    const last = Math.max(...earlier.map(({ generation }) => generation));
    try {
      return merge((await this.#read(earlier.filter(({ generation }) => generation === last))) ?? []);
    } catch (error) {
      if (codeOf(error) !== 'pages_damaged') throw error;
      return [];
    }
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
  async #read(segments: Segment[]): Promise<PageExtracted[] | undefined> {
    const parts: PageExtracted[][] = [];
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

/** One result a page, in order: the best status, and of those the latest. The latest page tells how many there are. */
function merge(pages: PageExtracted[]): PageExtracted[] {
  const byTime = pages.toSorted((a, b) => a.extracted_at - b.extracted_at);
  const page_count = byTime.at(-1)?.page_count ?? 0;
  const best = new Map<number, PageExtracted>();
  for (const page of byTime) {
    const rival = best.get(page.page_number);
    if (page.page_number > page_count || (rival && MERIT[rival.status] > MERIT[page.status])) continue;
    best.set(page.page_number, { ...page, page_count });
  }
  return [...best.values()].sort((a, b) => a.page_number - b.page_number);
}
