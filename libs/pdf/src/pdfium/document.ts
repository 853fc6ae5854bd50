import { PagelakeError } from '@pagelake/errors';
import type { Box, DocumentInfo, OutlineEntry } from '@pagelake/document';
import { cleanText } from '../content/characters.ts';
import { viewMatrix } from '../content/matrix.ts';
import { ContentCollector } from '../content/page-content.ts';
import { MAX_OUTLINE_ENTRIES } from '../engine.ts';
import type { Attached, OpenDocument, OpenOptions, OpenPage, PageContent, Raster } from '../engine.ts';
import { passwordNeeded } from '../failures.ts';
import type { FileBytes } from '../file-bytes.ts';
import { readAnnotations } from './annotations.ts';
import { attachmentsIn } from './attachments.ts';
import { dropPageDirection } from './direction.ts';
import { readGraphics, type PageObjects } from './graphics.ts';
import { layersOff } from './layers.ts';
import { loadPdfium, type Pdfium } from './library.ts';
import { MarkReader } from './marks.ts';
import { readTags } from './tags.ts';
import { TextReader } from './text.ts';

// FPDF_ERR_*
const WRONG_PASSWORD = 4;
const UNKNOWN_ENCRYPTION = 5;
/** FORMTYPE_XFA_FULL */
const FULL_XFA = 2;
/** FPDF_ANNOT and FPDF_REVERSE_BYTE_ORDER: draw annotations, and give RGB. */
const RENDER_FLAGS = 0x01 | 0x10;
/** PDFium frees a font with the last page that uses it, so a few pages stay open to spare parsing it again. */
const RECENT_PAGES = 3;

export async function openWithPdfium(file: FileBytes, options: OpenOptions): Promise<PdfiumDocument> {
  const pdfium = await loadPdfium(options.memoryMb);
  const { api } = pdfium;
  const access = api.malloc(12);
  pdfium.bytes(access, 12).set(new Uint8Array(Uint32Array.of(file.size, pdfium.readCallback, access).buffer));
  pdfium.files.set(access, file);
  const release = (): void => {
    pdfium.files.delete(access);
    api.free(access);
  };
  // A password meant for other files must not lock us out of one that needs none.
  let handle = api.FPDF_LoadCustomDocument(access, 0);
  if (!handle && options.password && api.FPDF_GetLastError() === WRONG_PASSWORD) {
    handle = pdfium.withString(options.password, (password) => api.FPDF_LoadCustomDocument(access, password));
  }
  if (handle) return new PdfiumDocument(pdfium, handle, release);

  const error = api.FPDF_GetLastError();
  release();
  if (error === WRONG_PASSWORD) throw passwordNeeded(options.password);
  if (error !== UNKNOWN_ENCRYPTION) throw new Error('its structure cannot be read');
  const message = 'The PDF is locked with a certificate or rights management, not a password. Save an unlocked copy.';
  throw new PagelakeError('input', 'unsupported_encryption', message);
}

export class PdfiumDocument implements OpenDocument {
  readonly format = 'pdf';
  readonly pages: number;
  readonly encrypted: boolean;
  readonly producer: string | null;
  readonly xfaOnly: boolean;
  readonly #pdfium: Pdfium;
  readonly #handle: number;
  readonly #release: () => void;
  readonly #tagged: boolean;
  readonly #recent: number[] = [];
  #form: { info: number; handle: number } | undefined;

  constructor(pdfium: Pdfium, handle: number, release: () => void) {
    this.#pdfium = pdfium;
    this.#handle = handle;
    this.#release = release;
    this.#tagged = pdfium.api.FPDFCatalog_IsTagged(handle) !== 0;
    this.pages = pdfium.api.FPDF_GetPageCount(handle);
    this.encrypted = pdfium.api.FPDF_GetSecurityHandlerRevision(handle) !== -1;
    this.xfaOnly = pdfium.api.FPDF_GetFormType(handle) === FULL_XFA;
    this.producer = this.#meta('Producer');
    dropPageDirection(pdfium, handle);
  }

  async info(): Promise<DocumentInfo> {
    const [title = null, author = null, keywords = null] = ['Title', 'Author', 'Keywords'].map((key) =>
      this.#meta(key),
    );
    return { title, author, keywords, outline: this.#outline() };
  }

  async attached(): Promise<Attached[]> {
    return attachmentsIn(this.#pdfium, this.#handle);
  }

  async page(number: number): Promise<OpenPage> {
    const { api } = this.#pdfium;
    const page = api.FPDF_LoadPage(this.#handle, number - 1);
    if (!page) throw new Error('it is missing from the page tree');
    const { content, images } = this.#read(page);
    let rendered = false;
    return {
      label: this.#text((buffer, size) => api.FPDF_GetPageLabel(this.#handle, number - 1, buffer, size)),
      content,
      render: async (width, height) => {
        rendered = true;
        return this.#render(page, images, width, height);
      },
      renderPart: (width, height, part) => {
        rendered = true;
        return this.#draw(page, width, height, part);
      },
      close: () => {
        // A rendered page holds its decoded images.
        if (rendered) api.FPDF_ClosePage(page);
        else if (this.#recent.push(page) > RECENT_PAGES) api.FPDF_ClosePage(this.#recent.shift()!);
      },
    };
  }

  /** The whole file written anew, with a sound cross-reference table and no encryption. Close the document after. */
  plainCopy(): Uint8Array {
    if (this.encrypted) this.#pdfium.api.EPDF_RemoveEncryption(this.#handle);
    return this.#pdfium.save(this.#handle);
  }

  async close(): Promise<void> {
    const { api } = this.#pdfium;
    for (const page of this.#recent) api.FPDF_ClosePage(page);
    if (this.#form) {
      api.PDFiumExt_ExitFormFillEnvironment(this.#form.handle);
      api.PDFiumExt_CloseFormFillInfo(this.#form.info);
    }
    api.FPDF_CloseDocument(this.#handle);
    this.#release();
  }

  #read(page: number): { content: PageContent; images: number[] } {
    const pdfium = this.#pdfium;
    const { api } = pdfium;
    api.FPDF_GetPageBoundingBox(page, pdfium.out);
    const turns = api.FPDFPage_GetRotation(page);
    const view = viewMatrix(pdfium.float(0), pdfium.float(3), pdfium.float(2), pdfium.float(1), turns);
    const marks = new MarkReader(pdfium);
    const walk = (off?: Set<string>): PageObjects & { content: ContentCollector } => {
      const content = new ContentCollector(api.FPDF_GetPageWidthF(page), api.FPDF_GetPageHeightF(page));
      return { content, ...readGraphics(pdfium, page, view, content.graphics, marks, off) };
    };
    const whole = walk();
    const off = layersOff(pdfium, this.#handle, page, whole.all, whole.layered);
    const { content, images, texts, overflows } = off.size > 0 ? walk(off) : whole;
    const hasText = content.graphics.textOperators > 0;
    if (hasText) {
      const reader = marks.withGlyphsOnly(this.#handle, () => new TextReader(pdfium, page, view, texts));
      reader.readInto(content.words, readTags(pdfium, page, this.#tagged, marks), overflows);
    }
    // Glyphs of which PDFium makes no character still leave ink.
    if (hasText && content.words.glyphs.total === 0) content.graphics.drawn = true;
    readAnnotations(pdfium, this.#handle, page, view, () => this.#formHandle(), content);
    return { content: content.finish(), images };
  }

  #formHandle(): number {
    if (!this.#form) {
      const { api } = this.#pdfium;
      const info = api.PDFiumExt_OpenFormFillInfo();
      this.#form = { info, handle: api.PDFiumExt_InitFormFillEnvironment(this.#handle, info) };
    }
    return this.#form.handle;
  }

  #draw(page: number, pageWidth: number, pageHeight: number, [left, top, right, bottom]: Box): Raster {
    const { api } = this.#pdfium;
    const [width, height] = [right - left, bottom - top];
    const bitmap = api.FPDFBitmap_Create(width, height, 0);
    if (!bitmap) throw new Error(`no room for an image of ${width} x ${height} pixels`);
    api.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, 0xffffffff);
    api.FPDF_RenderPageBitmap(bitmap, page, -left, -top, pageWidth, pageHeight, 0, RENDER_FLAGS);
    const pixels = new Uint8Array(this.#pdfium.bytes(api.FPDFBitmap_GetBuffer(bitmap), width * height * 4));
    api.FPDFBitmap_Destroy(bitmap);
    return { pixels, width, height, channels: 4, free: () => void pixels.buffer.transfer(0) };
  }

  #render(page: number, images: number[], width: number, height: number): Raster {
    const raster = this.#draw(page, width, height, [0, 0, width, height]);
    // PDFium skips an image that it cannot decode, which would make a damaged scan pass for a blank one.
    const white = new Int32Array(raster.pixels.buffer).every((pixel) => pixel === -1);
    if (white && !images.every((image) => this.#decodes(image))) throw new Error('an image cannot be decoded');
    return raster;
  }

  #decodes(image: number): boolean {
    const bitmap = this.#pdfium.api.FPDFImageObj_GetBitmap(image);
    if (bitmap) this.#pdfium.api.FPDFBitmap_Destroy(bitmap);
    return bitmap !== 0;
  }

  #outline(): OutlineEntry[] {
    const { api } = this.#pdfium;
    const document = this.#handle;
    const entries: OutlineEntry[] = [];
    const seen = new Set<number>();
    const visit = (parent: number, level: number): void => {
      let item = api.FPDFBookmark_GetFirstChild(document, parent);
      while (item && !seen.has(item) && seen.size < MAX_OUTLINE_ENTRIES) {
        seen.add(item);
        const title = this.#text((buffer, size) => api.FPDFBookmark_GetTitle(item, buffer, size));
        const destination = api.FPDFBookmark_GetDest(document, item);
        const index = destination ? api.FPDFDest_GetDestPageIndex(document, destination) : -1;
        if (title) entries.push({ title, level, page: index < 0 ? null : index + 1 });
        visit(item, level + 1);
        item = api.FPDFBookmark_GetNextSibling(document, item);
      }
    };
    visit(0, 1);
    return entries;
  }

  #meta(name: string): string | null {
    return this.#pdfium.withString(name, (key) =>
      this.#text((buffer, size) => this.#pdfium.api.FPDF_GetMetaText(this.#handle, key, buffer, size)),
    );
  }

  #text(fill: (buffer: number, size: number) => number): string | null {
    return cleanText(this.#pdfium.text(fill));
  }
}
