import type { Settings } from '@pagelake/config';
import type { Block, Box, DocumentInfo } from '@pagelake/document';
import type { Doubt } from '@pagelake/layout';

/** A PDF, an image, an Office file, a web page or an e-mail, told apart by content. */
export interface DocumentRef {
  /** Names the content, so that a worker can keep the file open between calls. */
  id: string;
  /** The file's name. HTML and e-mail have no signature, and are told by it. */
  name?: string;
  /** Gives a path on this machine, or the bytes. It is called only when a worker lacks the file. */
  load(): Promise<string | Uint8Array>;
}

export interface DocumentProfile {
  pages: number;
  encrypted: boolean;
  producer: string | null;
  /** A `structured` file states its own headings, lists and tables, and has no page images. */
  format: 'pdf' | 'image' | 'structured';
  /** Set when other files are attached to it. */
  hasAttachments?: true;
}

export interface Attachment {
  /** Safe as one part of a path, and unlike the others of its file. */
  name: string;
  bytes: Uint8Array;
}

export interface PageImage {
  /** PNG or JPEG. The same page always gives the same bytes, which the page cache relies on. */
  bytes: Uint8Array;
  /** Null for an image file that does not state it. */
  dpi: number | null;
}

/** A picture that holds text which the page's text layer lacks. Its box is in fractions of the page. */
export interface TextPicture {
  box: Box;
  image: PageImage;
}

/** What a model needs to read a page whose text layer is sound. `image` is null when none was asked for. */
export interface HardPage {
  image: PageImage | null;
  width: number;
  height: number;
  /** It shows pictures or drawings, which may hold text. */
  hasPictures: boolean;
}

/** `reason` says in a few words why the page took its route. */
export type PageOutcome = { number: number; label: string | null; reason: string; durationMs: number } & (
  | { route: 'text_layer'; blocks: Block[]; pictures?: TextPicture[]; doubts?: Doubt[]; hard?: HardPage }
  | { route: 'blank' }
  /** `image` is null when none was asked for; `blocks` then holds whatever sound text the page has. */
  | { route: 'ocr'; image: PageImage | null; blocks: Block[]; width: number; height: number }
  | { route: 'failed'; error: string; code: string }
);

/** A picture or a drawing. Boxes are in fractions of the page. */
export interface PageFigure {
  box: Box;
  caption: Box | null;
  /** A small grey thumbnail, always of one size, by which copies are recognised. */
  look: Uint8Array;
}

export interface ReadOptions {
  /** `always` sends every page that is not blank to OCR. `hard` adds `hard` to each text layer that is in doubt. */
  ocr: 'auto' | 'hard' | 'always';
  /** False routes the pages without rendering them for OCR. */
  images: boolean;
}

/**
 * All PDF and image work, done in worker threads. A file that cannot be read throws an `input` error that names
 * the cause (code `password_needed` for a missing or wrong password). A page that cannot be read fails alone.
 */
export interface DocumentReader {
  /** How many calls run at once. More are queued. */
  readonly workers: number;
  /** Starts one worker now, so that its start-up overlaps with the caller's. An idle worker never keeps Node alive. */
  warm(): void;
  /**
   * Runs `work`, which holds this many pages in memory, in the place of as many workers as take that much. They are
   * stopped for that time, also while calls wait, so that the two needs do not add up. One worker always serves calls.
   */
  withRoomFor<T>(pages: number, work: () => Promise<T>): Promise<T>;
  profile(document: DocumentRef): Promise<DocumentProfile>;
  /** All attachments of a portfolio or an e-mail. Of another PDF, those that `formats` asks for. */
  attachments(document: DocumentRef, formats: Settings['formats']): Promise<Attachment[]>;
  /** One outcome for each page asked for. `info` is set when page 1 is among them. `onPage` hears of each page that is read. */
  readPages(
    document: DocumentRef,
    pages: readonly number[],
    options: ReadOptions,
    onPage?: (page: PageOutcome, info: DocumentInfo | null) => void,
  ): Promise<{ pages: PageOutcome[]; info: DocumentInfo | null }>;
  /** A PDF of the first pages that holds nothing of the others. The same input gives the same bytes. */
  trim(document: DocumentRef, pages: number): Promise<Uint8Array>;
  /** A JPEG of the page as a viewer shows it, for people to look at. */
  preview(document: DocumentRef, page: number, maxEdgePixels: number): Promise<Uint8Array>;
  /** A scan has none, as it is all one picture. */
  figures(document: DocumentRef, page: number): Promise<PageFigure[]>;
  /** A PNG of each of these parts of a page, at `image_dpi`. */
  crop(document: DocumentRef, page: number, boxes: readonly Box[]): Promise<Uint8Array[]>;
  close(): Promise<void>;
}
