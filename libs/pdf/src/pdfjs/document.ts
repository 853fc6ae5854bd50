import { fileURLToPath } from 'node:url';
import type { OutlineEntry } from '@pagelake/document';
import { getDocument, VerbosityLevel, type PDFDocumentProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { cleanText } from '../content/characters.ts';
import { MAX_OUTLINE_ENTRIES, type OpenDocument, type OpenOptions } from '../engine.ts';
import { passwordNeeded } from '../failures.ts';
import type { FileBytes } from '../file-bytes.ts';
import type { ActualTexts } from './actual-text.ts';
import { readContent, renderPage, type Whole } from './page.ts';

/** pdf.js wants a path that ends in a forward slash, also on Windows. */
function folder(name: string): string {
  return `${fileURLToPath(new URL(name, import.meta.resolve('pdfjs-dist/package.json')))}/`;
}

export async function openWithPdfjs(file: FileBytes, options: OpenOptions): Promise<OpenDocument> {
  const task = getDocument({
    // pdf.js takes the buffer over.
    data: new Uint8Array(file.read(0, file.size)),
    cMapUrl: folder('cmaps'),
    iccUrl: folder('iccs'),
    standardFontDataUrl: folder('standard_fonts'),
    wasmUrl: folder('wasm'),
    fontExtraProperties: true,
    verbosity: VerbosityLevel.ERRORS,
  });
  // The password is given only when asked for, as it may be meant for other files.
  const refused = Promise.withResolvers<never>();
  let untried = options.password;
  task.onPassword = (answer: (password: string) => void): void => {
    if (untried) answer(untried);
    else refused.reject(passwordNeeded(options.password));
    untried = undefined;
  };
  try {
    return await describe(await Promise.race([task.promise, refused.promise]), file);
  } catch (error) {
    await task.destroy();
    throw error;
  }
}

async function describe(document: PDFDocumentProxy, file: FileBytes): Promise<OpenDocument> {
  const { info } = await document.getMetadata();
  const marks: unknown = await document.getMarkInfo();
  const field = (key: string): unknown => entryOf(info, key);
  const labels = await document.getPageLabels();
  const layers = await document.getOptionalContentConfig();
  let actualTexts: Promise<ActualTexts> | undefined;
  const whole: Whole = {
    tagged: entryOf(marks, 'Marked') === true,
    isVisible: (group) => !group || layers.isVisible(group) !== false,
    actualTexts: () =>
      (actualTexts ??= import('./actual-text.ts').then(({ openActualTexts }) =>
        openActualTexts(file.read(0, file.size)),
      )),
  };
  return {
    format: 'pdf',
    pages: document.numPages,
    encrypted: Boolean(field('EncryptFilterName')),
    xfaOnly: Boolean(field('IsXFAPresent')) && !field('IsAcroFormPresent'),
    producer: cleanText(field('Producer')),
    portfolio: Boolean(field('IsCollectionPresent')),
    attached: async () =>
      [...((await document.getAttachments()) ?? [])].map(([id, { filename }]) => ({
        name: filename,
        async read(admit) {
          const bytes = (await document.getAttachmentContent(id)) ?? new Uint8Array(0);
          admit(bytes.length);
          return bytes;
        },
      })),
    info: async () => ({
      title: cleanText(field('Title')),
      author: cleanText(field('Author')),
      keywords: cleanText(field('Keywords')),
      outline: await readOutline(document),
    }),
    async page(number) {
      const page = await document.getPage(number);
      const content = await readContent(page, whole);
      return {
        label: cleanText(labels?.[number - 1]),
        content,
        render: (width, height) => renderPage(page, content, width, height),
        close: () => void page.cleanup(),
      };
    },
    close: () => document.loadingTask.destroy(),
  };
}

/** pdf.js gives some dictionaries as maps and others as objects. */
function entryOf(dictionary: unknown, key: string): unknown {
  return dictionary instanceof Map ? dictionary.get(key) : (dictionary as Record<string, unknown> | null)?.[key];
}

type OutlineItem = Awaited<ReturnType<PDFDocumentProxy['getOutline']>>[number];

async function readOutline(document: PDFDocumentProxy): Promise<OutlineEntry[]> {
  const entries: OutlineEntry[] = [];
  const pageOf = async ({ dest }: OutlineItem): Promise<number | null> => {
    const [target] = (typeof dest === 'string' ? await document.getDestination(dest) : dest) ?? [];
    if (target === undefined) return null;
    return 1 + (typeof target === 'number' ? target : await document.getPageIndex(target));
  };
  const visit = async (items: OutlineItem[], level: number): Promise<void> => {
    for (const item of items) {
      if (entries.length >= MAX_OUTLINE_ENTRIES) return;
      const title = cleanText(item.title);
      if (title) entries.push({ title, level, page: await pageOf(item).catch(() => null) });
      await visit(item.items, level + 1);
    }
  };
  await visit((await document.getOutline()) ?? [], 1);
  return entries;
}
