import type { Block } from '@pagelake/document';
import type { Job, PageExtracted } from '@pagelake/events';
import type { Logger } from '@pagelake/telemetry';

/** What a page's own text gave. */
export interface TextLayer {
  blocks: Block[];
  /** The page has pictures or drawings, whose text a reply may add. */
  hasPictures: boolean;
}

/** One page image to read, and for whom. */
export interface PageRequest {
  /** Names the image's content. */
  imageKey: string;
  /** PNG or JPEG. It is not called for a page that is in the cache. */
  loadImage(): Promise<Buffer>;
  dpi: number | null;
  job: Pick<Job, 'file_id' | 'generation' | 'run_id'> & {
    options: Pick<Job['options'], 'bypass_cache' | 'keep_good_pages'>;
  };
  pageNumber: number;
  /** Set for a page whose text layer is sound, and whose layout is in doubt. */
  textLayer?: TextLayer;
  log: Logger;
  /** Stops the work itself. */
  signal: AbortSignal;
  /** Ends waits only: work that has begun is finished and cached. */
  draining: AbortSignal;
}

/** The fields of a page event that an engine knows. `note` adds to the reason for the page's route. */
export type Reading = Pick<PageExtracted, 'status' | 'method'> &
  Partial<
    Pick<
      PageExtracted,
      | 'error'
      | 'error_code'
      | 'confidence'
      | 'model'
      | 'input_tokens'
      | 'output_tokens'
      | 'cost_usd'
      | 'reused'
      | 'body'
    >
  > & { note?: string };

export interface OcrEngine {
  /** A page that cannot be read is a `failed` reading. A `halt` error means that no page can be read for now. */
  read(page: PageRequest): Promise<Reading>;
  /** One line for people: what will read the pages. */
  describe(): Promise<string>;
  close(): Promise<void>;
}
