import type { TextRun } from '@pagelake/document';
import { ARTIFACT, joinsParent, MAX_TAG_DEPTH } from '../content/tags.ts';
import type { Pdfium } from './library.ts';
import type { MarkReader } from './marks.ts';

export type TagOf = (textObject: number) => TextRun['tag'];

/** Reads a page's part of the structure tree, and gives the means to look a text object up in it. */
export function readTags(pdfium: Pdfium, page: number, tagged: boolean, marks: MarkReader): TagOf {
  const { api } = pdfium;
  const tags = new Map<number, TextRun['tag']>();
  let order = 0;

  const visit = (element: number, parent: TextRun['tag'], depth: number): void => {
    if (!element || depth > MAX_TAG_DEPTH) return;
    const role = pdfium.text((buffer, size) => api.FPDF_StructElement_GetType(element, buffer, size));
    const tag = joinsParent(role, parent?.role) ? parent : { role, order: order++ };
    for (let index = 0, count = api.FPDF_StructElement_CountChildren(element); index < count; index++) {
      const id = api.FPDF_StructElement_GetChildMarkedContentID(element, index);
      if (id >= 0) tags.set(id, tag);
      else visit(api.FPDF_StructElement_GetChildAtIndex(element, index), tag, depth + 1);
    }
  };

  const tree = tagged ? api.FPDF_StructTree_GetForPage(page) : 0;
  if (tree) {
    for (let index = 0, count = api.FPDF_StructTree_CountChildren(tree); index < count; index++) {
      visit(api.FPDF_StructTree_GetChildAtIndex(tree, index), undefined, 0);
    }
    api.FPDF_StructTree_Close(tree);
  }

  return (object) => {
    const tag = tags.size > 0 ? tags.get(api.FPDFPageObj_GetMarkedContentID(object)) : undefined;
    return tag ?? (marks.of(object).artifact ? ARTIFACT : undefined);
  };
}
