import { linkTarget, type Box } from '@pagelake/document';
import { areasOf, type Zone } from '../content/annotated.ts';
import { TICKED, type Field } from '../content/fields.ts';
import { mapBox, type Matrix } from '../content/matrix.ts';
import type { ContentCollector } from '../content/page-content.ts';
import type { Pdfium } from './library.ts';

// FPDF_ANNOT_*
const LINK = 2;
const FREE_TEXT = 3;
const LINE = 4;
const STRIKE_OUT = 12;
const STAMP = 13;
const INK = 15;
const WIDGET = 20;
const HIDDEN_OR_NO_VIEW = 2 | 32;
// FPDF_FORMFIELD_*
const TICKABLE = new Set([2, 3]);
const TEXT_FIELD = 6;
const WITH_TEXT = new Set([4, 5, TEXT_FIELD]);
const PASSWORD_FLAG = 1 << 13;

/** Adds form values, typed notes, links and strikes to a page's content. `form` starts the form environment, which is costly. */
export function readAnnotations(
  pdfium: Pdfium,
  document: number,
  page: number,
  view: Matrix,
  form: () => number,
  content: ContentCollector,
): void {
  const { api, out } = pdfium;
  for (let index = 0, count = api.FPDFPage_GetAnnotCount(page); index < count; index++) {
    const annotation = api.FPDFPage_GetAnnot(page, index);
    const type = api.FPDFAnnot_GetSubtype(annotation);
    if (type === STAMP || type === INK) content.graphics.drawn = true;
    const isShown = !(api.FPDFAnnot_GetFlags(annotation) & HIDDEN_OR_NO_VIEW);
    const marks = isShown ? marksOf(pdfium, document, annotation, type) : null;
    if (marks) {
      for (const area of areasIn(pdfium, annotation)) content.zones.push({ box: mapBox(view, ...area), marks });
    } else if (isShown && type === LINE && api.FPDFAnnot_GetLine(annotation, out, out + 8)) {
      content.drawnLines.push(mapBox(view, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3)));
    } else if (isShown && (type === WIDGET || type === FREE_TEXT)) {
      const value = type === WIDGET ? readWidget(pdfium, form(), annotation) : readNote(pdfium, annotation);
      if (value && api.FPDFAnnot_GetRect(annotation, out)) {
        const box = mapBox(view, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3));
        content.fields.push({ ...value, box });
      }
    }
    api.FPDFPage_CloseAnnot(annotation);
  }
}

function marksOf(pdfium: Pdfium, document: number, annotation: number, type: number): Zone['marks'] | null {
  const { api } = pdfium;
  if (type === STRIKE_OUT) return { struck: true };
  const action = type === LINK ? api.FPDFLink_GetAction(api.FPDFAnnot_GetLink(annotation)) : 0;
  if (!action) return null;
  const bytes = pdfium.text((buffer, size) => api.FPDFAction_GetURIPath(document, action, buffer, size), 'latin1');
  const link = linkTarget(Buffer.from(bytes, 'latin1').toString());
  return link ? { link } : null;
}

function areasIn(pdfium: Pdfium, annotation: number): Box[] {
  const { api, out } = pdfium;
  const points: number[] = [];
  for (let quad = 0; api.FPDFAnnot_GetAttachmentPoints(annotation, quad, out); quad++) {
    for (let at = 0; at < 8; at++) points.push(pdfium.float(at));
  }
  if (!api.FPDFAnnot_GetRect(annotation, out)) return [];
  return areasOf(points, [pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3)]);
}

type Value = Omit<Field, 'box'>;

function entry(pdfium: Pdfium, annotation: number, name: string): string {
  return pdfium.withString(name, (key) =>
    pdfium.text((buffer, size) => pdfium.api.FPDFAnnot_GetStringValue(annotation, key, buffer, size)),
  );
}

function readNote(pdfium: Pdfium, annotation: number): Value {
  return { text: entry(pdfium, annotation, 'Contents'), fontSize: 0 };
}

function readWidget(pdfium: Pdfium, form: number, widget: number): Value | null {
  const { api, out } = pdfium;
  const type = api.FPDFAnnot_GetFormFieldType(form, widget);
  if (TICKABLE.has(type)) return /^(?:Off)?$/.test(entry(pdfium, widget, 'AS')) ? null : { text: TICKED, fontSize: 0 };
  if (!WITH_TEXT.has(type) || api.FPDFAnnot_GetFormFieldFlags(form, widget) & PASSWORD_FLAG) return null;

  // A choice's value is a code, and the page shows its label.
  const labels: string[] = [];
  const options = type === TEXT_FIELD ? 0 : api.FPDFAnnot_GetOptionCount(form, widget);
  for (let index = 0; index < options; index++) {
    if (!api.FPDFAnnot_IsOptionSelected(form, widget, index)) continue;
    labels.push(pdfium.text((buffer, size) => api.FPDFAnnot_GetOptionLabel(form, widget, index, buffer, size)));
  }
  const text =
    labels.join('\n') || pdfium.text((buffer, size) => api.FPDFAnnot_GetFormFieldValue(form, widget, buffer, size));
  return { text, fontSize: api.FPDFAnnot_GetFontSize(form, widget, out) ? Math.abs(pdfium.float(0)) : 0 };
}
