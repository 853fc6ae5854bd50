import { PagelakeError } from '@pagelake/errors';
import { readStructured } from '@pagelake/formats';
import type { OpenDocument, OpenOptions } from './engine.ts';
import type { FileBytes } from './file-bytes.ts';

/** An Office file, a web page or an e-mail. It is read whole when it is opened, and its pages cannot be drawn. */
export async function openStructured(file: FileBytes, options: OpenOptions): Promise<OpenDocument> {
  const { container, ...limits } = options.structured!;
  const { pages, info, producer, attachments } = await readStructured(container, file.read(0, file.size), limits);
  return {
    format: 'structured',
    pages: pages.length,
    encrypted: false,
    xfaOnly: false,
    producer,
    statedPages: pages,
    info: async () => info,
    attached: async () =>
      attachments.map(({ name, bytes }) => ({ name, read: (admit) => (admit(bytes.length), bytes) })),
    page: () => Promise.reject(new PagelakeError('input', 'no_page_image', 'This kind of file has no page images.')),
    close: async () => {},
  };
}
