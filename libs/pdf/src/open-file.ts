import { PagelakeError } from '@pagelake/errors';
import type { Container } from '@pagelake/formats/recognise';
import type { Engine, OpenDocument, OpenPage } from './engine.ts';
import { damaged, spoilsThread, tooManyPages, xfaForm } from './failures.ts';
import { tailOf, type FileBytes } from './file-bytes.ts';
import { identify } from './identify.ts';
import { otherEngine, type EngineName, type ReaderSettings } from './settings.ts';

type Opener = EngineName | 'image' | 'structured';

const ENGINES: Record<Opener, () => Promise<Engine>> = {
  pdfium: async () => (await import('./pdfium/document.ts')).openWithPdfium,
  pdfjs: async () => (await import('./pdfjs/document.ts')).openWithPdfjs,
  image: async () => (await import('./image-document.ts')).openImage,
  structured: async () => (await import('./structured-document.ts')).openStructured,
};
/** Each `import()` goes through Node's resolver again, and would be paid for each file. */
const loaded: Partial<Record<Opener, Engine>> = {};
const load = async (opener: Opener): Promise<Engine> => (loaded[opener] ??= await ENGINES[opener]());

const NOUNS = { pdf: 'PDF', image: 'image', structured: 'file' };

// Engines keep what they have parsed until the document is closed, so a long one is reopened now and then.
const REOPEN_AFTER_PAGES = 500;
const REOPEN_AFTER_BYTES = 48 << 20;

/** A file with the engines that can read it. What the first cannot open or load goes to the second. */
export class OpenFile {
  readonly format: OpenDocument['format'];
  /** Without any junk before a PDF's header. */
  readonly bytes: FileBytes;
  readonly #settings: ReaderSettings;
  readonly #container: Container | undefined;
  readonly #openers: Opener[];
  readonly #documents = new Map<Opener, Promise<OpenDocument>>();
  #pagesLoaded = 0;
  #bytesAtOpening = 0;

  constructor(file: FileBytes, settings: ReaderSettings, name?: string) {
    const kind = identify(file, name);
    this.#container = kind.format === 'structured' ? kind.container : undefined;
    this.format = kind.format;
    this.bytes = kind.format === 'pdf' ? tailOf(file, kind.headerOffset) : file;
    this.#settings = settings;
    this.#openers = kind.format === 'pdf' ? [settings.pdf_engine, otherEngine(settings.pdf_engine)] : [kind.format];
  }

  /** The document in the first engine that opens it. */
  async document(): Promise<OpenDocument> {
    const document = await this.#firstThatWorks(NOUNS[this.format], (opened) => opened);
    const limit = this.#settings.max_file_pages;
    if (document.pages > limit) throw tooManyPages(document.pages, limit);
    if (document.xfaOnly && document.pages === 1) throw xfaForm();
    return document;
  }

  async withPage<T>(number: number, use: (page: OpenPage) => Promise<T>): Promise<T> {
    await this.#reopenIfHeavy();
    const { pages } = await this.document();
    if (!Number.isInteger(number) || number < 1 || number > pages) {
      throw new PagelakeError('input', 'no_such_page', `There is no page ${number}: the file has ${pages}.`);
    }
    return this.#firstThatWorks('page', async (document) => {
      const page = await document.page(number);
      try {
        return await use(page);
      } finally {
        page.close();
      }
    });
  }

  async isPortfolio(): Promise<boolean> {
    const whole = this.bytes.read(0, this.bytes.size);
    const bytes = Buffer.from(whole.buffer, whole.byteOffset, whole.length);
    // The catalogue's key stands in the file as it is, unless it is in a compressed object stream.
    const isNamed = bytes.includes('/Collection');
    if (!isNamed && !bytes.includes('/ObjStm')) return false;
    return this.#documentIn('pdfjs').then(
      ({ portfolio }) => portfolio === true,
      () => isNamed,
    );
  }

  async close(): Promise<void> {
    const documents = await Promise.allSettled(this.#documents.values());
    this.#documents.clear();
    for (const document of documents) if (document.status === 'fulfilled') await document.value.close();
  }

  async #reopenIfHeavy(): Promise<void> {
    // The first page's reads do not count, as pdf.js and sharp take the whole file when they open it.
    if (++this.#pagesLoaded <= 2) this.#bytesAtOpening = this.bytes.bytesRead;
    const bytesRead = this.bytes.bytesRead - this.#bytesAtOpening;
    if (this.#pagesLoaded < REOPEN_AFTER_PAGES && bytesRead < REOPEN_AFTER_BYTES) return;
    await this.close();
    this.#pagesLoaded = 0;
  }

  async #firstThatWorks<T>(what: string, use: (document: OpenDocument) => T | Promise<T>): Promise<T> {
    let failure: unknown;
    for (const opener of this.#openers) {
      // An engine that cannot be loaded is no fault of the file's.
      if (!this.#documents.has(opener)) await load(opener);
      try {
        return await use(await this.#documentIn(opener));
      } catch (error) {
        if (error instanceof PagelakeError || spoilsThread(error)) throw error;
        failure ??= error;
      }
    }
    throw damaged(what, failure);
  }

  #documentIn(opener: Opener): Promise<OpenDocument> {
    if (!this.#documents.has(opener))
      this.#documents.set(
        opener,
        load(opener).then((engine) => this.#open(engine)),
      );
    return this.#documents.get(opener)!;
  }

  async #open(engine: Engine): Promise<OpenDocument> {
    const { password, page_memory_mb: memoryMb } = this.#settings;
    const { text_encoding: encoding, max_inflated_mb: maxInflatedMb } = this.#settings;
    const structured = this.#container && { container: this.#container, encoding, maxInflatedMb };
    const document = await engine(this.bytes, { password, memoryMb, structured });
    if (document.pages > 0) return document;
    await document.close();
    throw new Error('it has no pages');
  }
}
