import { basename } from 'node:path';
import { locationsOf, type Settings } from '@pagelake/config';
import { PDF_FIGURES, withoutTaken, type Lake, type Row } from '@pagelake/lake';
import { cropKey, CROPS, DigestMap, openStore, sha256, type Store, type StoredObject } from '@pagelake/storage';

async function figureRows(lake: Lake): Promise<AsyncIterable<Row> | Row[]> {
  if (!withoutTaken(await lake.tables()).some(({ name }) => name === PDF_FIGURES.name)) return [];
  return (
    await lake.query(
      `SELECT file_id, image_uri, figure_number, after_paragraph FROM pdf_figures ORDER BY file_id, figure_number`,
    )
  ).rows;
}

const keyOf = ({ file_id, image_uri }: Row): string => cropKey(String(file_id), String(image_uri));

/** The crops that were stored before a time, and that no row of `pdf_figures` names any more. */
export async function* unusedCrops(lake: Lake, blobs: Store, before: number): AsyncIterable<StoredObject> {
  let inUse: DigestMap | undefined;
  for await (const crop of blobs.list(`${CROPS}/`)) {
    inUse ??= await cropsInUse(lake);
    if (crop.modifiedAt < before && !inUse.has(sha256(crop.key))) yield crop;
  }
}

async function cropsInUse(lake: Lake): Promise<DigestMap> {
  const keys = new DigestMap();
  for await (const row of lake.read(PDF_FIGURES.name, { columns: ['file_id', 'image_uri'] }))
    keys.set(sha256(keyOf(row)));
  return keys;
}

/** Takes a file's sections and the key of its Markdown file, and gives them with a paragraph for each figure. */
export type FigureWriter = (fileId: string, key: string, sections: Row[]) => Promise<Row[]>;

/** Copies each crop to `NAME.figure-N.png` in `folder`. One that the blob store lacks is linked by its `image_uri`. */
export async function figureWriter(lake: Lake, settings: Settings, folder: Store): Promise<FigureWriter> {
  const all = await Array.fromAsync(await figureRows(lake));
  if (all.length === 0) return async (_id, _key, sections) => sections;
  const byFile = Map.groupBy(all, (row) => String(row.file_id));
  const blobs = await openStore(locationsOf(settings).blobs, settings);

  return async (fileId, key, sections) => {
    const rows = [...sections];
    for (const figure of byFile.get(fileId) ?? []) {
      const copy = `${key.replace(/\.md$/, '')}.figure-${String(figure.figure_number)}.png`;
      const bytes = await blobs.get(keyOf(figure));
      if (bytes) await folder.put(copy, bytes);
      const address = bytes ? encodeURIComponent(basename(copy)) : encodeURI(String(figure.image_uri));
      const value = `![Figure](${address.replaceAll('(', '%28').replaceAll(')', '%29')})`;
      const next = rows.findIndex((row) => Number(row.paragraph_number) > Number(figure.after_paragraph));
      rows.splice(next < 0 ? rows.length : next, 0, { kind: 'paragraph', value });
    }
    return rows.filter((row) => row.value !== null);
  };
}
