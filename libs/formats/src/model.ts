import type { Block, DocumentInfo } from '@pagelake/document';

/** A file that states its own structure, so that its blocks need no layout. */
export interface StructuredDocument {
  /** `kind` says what the page is, such as `slide`. */
  pages: { kind: string; blocks: Block[] }[];
  info: DocumentInfo;
  producer: string | null;
  /** Their names are as the file gives them, and not to be trusted. */
  attachments: { name: string; bytes: Uint8Array }[];
}

export interface ReadingOptions {
  /** The code page of HTML that is not Unicode and declares none. */
  encoding?: string | undefined;
  /** Counts bytes that are about to be unpacked or repeated, and throws once the file has had too many. */
  spend(bytes: number): void;
}

export const NO_INFO: DocumentInfo = { title: null, author: null, keywords: null, outline: [] };
