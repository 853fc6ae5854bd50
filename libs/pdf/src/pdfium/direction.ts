import type { Pdfium } from './library.ts';

/** PDFium copies viewer preferences from another document, but has no call to set one. */
const NO_PREFERENCES =
  '%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R/ViewerPreferences<<>>>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n3 0 obj<</Type/Page/Parent 2 0 R>>endobj\ntrailer<</Root 1 0 R>>';
const RIGHT_TO_LEFT = 'R2L';

/**
 * Drops an open document's wish to have its pages shown from right to left. PDFium would turn every line round for it,
 * in any script, which parts letters from their marks and puts the spaces in the wrong places.
 */
export function dropPageDirection(pdfium: Pdfium, document: number): void {
  const { api } = pdfium;
  const key = pdfium.constant('Direction');
  const direction = pdfium.text((buffer, size) => api.FPDF_VIEWERREF_GetName(document, key, buffer, size), 'latin1');
  if (direction !== RIGHT_TO_LEFT) return;
  pdfium.withString(NO_PREFERENCES, (bytes) => {
    const plain = api.FPDF_LoadMemDocument(bytes, NO_PREFERENCES.length, 0);
    api.FPDF_CopyViewerPreferences(document, plain);
    api.FPDF_CloseDocument(plain);
  });
}
