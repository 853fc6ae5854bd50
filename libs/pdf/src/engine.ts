import type { Block, Box, DocumentInfo, PageGeometry, TextRun } from '@pagelake/document';
import type { Container } from '@pagelake/formats/recognise';
import type { FileBytes } from './file-bytes.ts';

export interface Picture {
  box: Box;
  /** Pixels an inch as placed on the page. */
  dpi: number;
  pixels: number;
}

/** A page's geometry, and the evidence on which it is routed. */
export interface PageContent {
  geometry: PageGeometry;
  /** Words that are clipped away, covered, switched off or a watermark, which are not in the geometry. */
  unseen: TextRun[];
  /**
   * Counts of characters other than white space. Of those without a Unicode mapping, some are `guessed` from their
   * code, which is right for old TeX output, and the others are `lost`. `invisible` ones are drawn without ink.
   */
  glyphs: { total: number; guessed: number; lost: number; invisible: number };
  pictures: Picture[];
  /** Filled shapes that could be letters drawn as outlines, with the number of path segments in each. */
  outlines: { box: Box; segments: number }[];
  /** Whether a picture that fills the page is drawn over most of its text, as some OCR programs do. */
  textUnderPicture: boolean;
  /** Whether anything but text and rules is drawn. */
  drawn: boolean;
}

/** Rows of pixels on white, without padding: grey, RGB or opaque RGBA. */
export interface Raster {
  pixels: Uint8Array;
  width: number;
  height: number;
  channels: 1 | 3 | 4;
  /** Gives the pixels' memory back at once. The collector lets several pages' worth pile up. */
  free?(): void;
}

export interface OpenPage {
  readonly label: string | null;
  readonly content: PageContent;
  /** Set for a page of an image file, which is read at its own size. `dpi` is null unless the file states it. */
  readonly native?: { width: number; height: number; dpi: number | null };
  /** The page as a viewer shows it, stretched to this size. */
  render(width: number, height: number): Promise<Raster>;
  /** The pixels of `render` that lie within `part`, where the engine can draw these alone. */
  renderPart?(width: number, height: number, part: Box): Raster;
  close(): void;
}

/** A file inside another. */
export interface Attached {
  /** As the file gives it, and so not to be trusted. */
  name: string;
  /** Tells `admit` the size as soon as it is known, which throws if that is too much. */
  read(admit: (size: number) => void): Uint8Array | Promise<Uint8Array>;
}

export interface OpenDocument {
  readonly format: 'pdf' | 'image' | 'structured';
  readonly pages: number;
  readonly encrypted: boolean;
  readonly producer: string | null;
  /** The file is an XFA form, and its pages only stand in for it. */
  readonly xfaOnly: boolean;
  /** The pages of a file that states its own structure. `kind` says what each is, such as `slide`. */
  readonly statedPages?: { kind: string; blocks: Block[] }[];
  /** Only pdf.js can tell. */
  readonly portfolio?: boolean;
  info(): Promise<DocumentInfo>;
  attached?(): Promise<Attached[]>;
  page(number: number): Promise<OpenPage>;
  close(): Promise<void>;
}

export interface OpenOptions {
  password: string | undefined;
  memoryMb: number;
  structured?: { container: Container; encoding: string | undefined; maxInflatedMb: number };
}

/** What PDFium, pdf.js and the image reader each export. A wrong password throws `password_needed`. */
export type Engine = (file: FileBytes, options: OpenOptions) => Promise<OpenDocument>;

/** Outlines can loop, and no reader needs more entries than this. */
export const MAX_OUTLINE_ENTRIES = 5000;
