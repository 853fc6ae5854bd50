import type { Attached } from '../engine.ts';
import type { Pdfium } from './library.ts';

/** The files in a PDF's name tree, which is where a portfolio has its documents too. */
export function attachmentsIn(pdfium: Pdfium, document: number): Attached[] {
  const { api } = pdfium;
  return Array.from({ length: api.FPDFDoc_GetAttachmentCount(document) }, (_, index) => {
    const attachment = api.FPDFDoc_GetAttachment(document, index);
    return {
      name: pdfium.text((buffer, size) => api.FPDFAttachment_GetName(attachment, buffer, size)) ?? '',
      read(admit): Uint8Array {
        // An entry that only points to a file elsewhere has no content, and fails as an empty file.
        if (!api.FPDFAttachment_GetFile(attachment, 0, 0, pdfium.out)) return new Uint8Array(0);
        const size = pdfium.int(0) >>> 0;
        admit(size);
        const buffer = api.malloc(size);
        api.FPDFAttachment_GetFile(attachment, buffer, size, pdfium.out);
        const bytes = new Uint8Array(pdfium.bytes(buffer, size));
        api.free(buffer);
        return bytes;
      },
    };
  });
}
