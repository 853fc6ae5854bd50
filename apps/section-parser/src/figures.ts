import type { Box } from '@pagelake/document';
import { kindOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { PageExtracted } from '@pagelake/events';
import type { Row } from '@pagelake/lake';
import type { DocumentReader, DocumentRef } from '@pagelake/pdf';
import { redactionsOf } from '@pagelake/processors';
import type { StageResources } from '@pagelake/stage';
import { blobKey, cropKey, sha256 } from '@pagelake/storage';
import pLimit from 'p-limit';
import { withoutRepeated, type Figure } from './repeated-figures.ts';

/** The rows of `pdf_figures` for a file's pages and its final sections. The crops are stored before it resolves. */
export type FigureRows = (pages: readonly PageExtracted[], sections: readonly Row[]) => Promise<Row[]>;

/** Undefined unless the setting `figures` is on. Throws a `usage` error where crops would undo a redaction. */
export async function openFigures(
  { settings, blobs, log }: StageResources,
  reader: DocumentReader | undefined,
): Promise<FigureRows | undefined> {
  if (!settings.figures || !reader) return undefined;
  const [redaction] = settings.unredacted_figures || settings.allow_unredacted ? [] : await redactionsOf(settings);
  if (redaction) {
    const cause = `${redaction.class} redacts this lake, but it cannot redact the crops of figures, which may show what it hides.`;
    const next = 'Turn `figures` off, or set `unredacted_figures: true` to store them anyway.';
    throw new PagelakeError('usage', 'figures_unredacted', `${cause} ${next}`);
  }

  return async (pages, sections) => {
    const { job, body } = pages[0]!;
    if (!job.sha256 || typeof body?.text === 'string') return [];
    const key = blobKey('files', job.sha256);
    const document: DocumentRef = { id: key, load: () => blobs.pathOrBytes(key) };
    const profile = await reader.profile(document).catch((error: unknown) => {
      if (kindOf(error) !== 'input') throw error;
      if (/\.pdf$/i.test(job.name)) log.warn(`${job.name}: its figures are not stored. ${messageOf(error)}`);
    });
    if (profile?.format !== 'pdf') return [];

    const inTurn = pLimit(reader.workers);
    // A page that cannot be drawn costs its figures, and not the file's sections.
    const onPage = <T>(page: number, work: () => Promise<T[]>): Promise<T[]> =>
      inTurn(work).catch((error: unknown) => {
        if (kindOf(error) !== 'input') throw error;
        log.warn(`${job.name}: the figures of page ${page} are not stored. ${messageOf(error)}`);
        return [];
      });
    const found = await Promise.all(
      pages
        .filter(({ status }) => status !== 'failed')
        .map(({ page_number: page }) =>
          onPage(page, async () => (await reader.figures(document, page)).map((figure) => ({ ...figure, page }))),
        ),
    );
    const byPage = Map.groupBy(withoutRepeated(found.flat()), ({ page }) => page);
    const stored = await Promise.all(
      [...byPage].map(([page, figures]) =>
        onPage(page, async () => {
          const crops = await reader.crop(
            document,
            page,
            figures.map(({ box }) => box),
          );
          return Promise.all(
            figures.map(async (figure, at) => {
              const crop = cropKey(job.file_id, `${sha256(crops[at]!)}.png`);
              await blobs.store.put(crop, crops[at]!);
              return {
                page_number: page,
                bbox: figure.box,
                image_uri: blobs.store.uri(crop),
                ...placeOf(figure, sections),
              };
            }),
          );
        }),
      ),
    );
    return stored
      .flat()
      .sort((a, b) => a.page_number - b.page_number || a.after_paragraph - b.after_paragraph)
      .map((row, at) => ({ figure_number: at + 1, ...row }));
  };
}

const sharesWidth = (a: Box, b: Box): boolean => a[0] < b[2] && b[0] < a[2];
const middleOf = (box: Box): number => (box[1] + box[3]) / 2;

/** A figure's caption, as the processors left it, and the section after which the figure is read. */
function placeOf(
  { page, box, caption }: Figure,
  sections: readonly Row[],
): { caption: string | null; after_paragraph: number } {
  const placed = sections.filter((row) => row.page_number === page && Array.isArray(row.bbox));
  const boxOf = (row: Row): Box => row.bbox as Box;
  const own = placed.filter(
    (row) =>
      caption &&
      row.kind === 'caption' &&
      sharesWidth(boxOf(row), caption) &&
      boxOf(row)[1] <= middleOf(caption) &&
      middleOf(caption) <= boxOf(row)[3],
  );
  if (caption && own[0]) {
    const isUnder = middleOf(caption) > middleOf(box);
    const after_paragraph = isUnder ? Number(own[0].paragraph_number) - 1 : Number(own.at(-1)!.paragraph_number);
    return { caption: own.map((row) => row.value).join(' '), after_paragraph };
  }
  const above = placed.findLast((row) => sharesWidth(boxOf(row), box) && middleOf(boxOf(row)) < middleOf(box));
  const before = above ?? sections.findLast((row) => Number(row.page_number) < page);
  return { caption: null, after_paragraph: Number(before?.paragraph_number ?? 0) };
}
