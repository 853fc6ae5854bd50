import { linkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { PDF_SOURCE, type Lake, type Replacement } from '@pagelake/lake';
import type { FoundFile, Source } from '@pagelake/sources';
import { sha256 } from '@pagelake/storage';

const LONG_AGO = Date.UTC(2020, 0);
const FILES_PER_COMMIT = 20_000;
/** ext4 allows 65,000 links to a file. */
const LINKS_PER_FILE = 50_000;

const nameOf = (number: number): string => `annual-report-${String(number).padStart(8, '0')}.pdf`;
export const inboxIn = (folder: string): string => join(folder, 'inbox');
export const pathOf = (folder: string, number: number): string => join(inboxIn(folder), nameOf(number));

/** Completed files, all from an older version. */
export async function fillTable(lake: Lake, folder: string, files: number): Promise<void> {
  await lake.ensure(PDF_SOURCE);
  const replacementOf = (number: number): Replacement => {
    const [file_path, name, at] = [pathOf(folder, number), nameOf(number), LONG_AGO + number];
    const row = {
      ...{ file_id: sha256(file_path), file_path, file_name: name, relative_path: name, content_sha256: sha256(name) },
      ...{ file_size: number, modification_time: LONG_AGO, ingestion_timestamp: at, updated_at: at },
      ...{ processing_status: 'completed', processing_attempts: 1, pagelake_version: '0.0.1', settings: '{}' },
    };
    return { key: row.file_id, rows: [row] };
  };
  for (let first = 0; first < files; first += FILES_PER_COMMIT) {
    const length = Math.min(FILES_PER_COMMIT, files - first);
    await lake.replace(
      PDF_SOURCE.name,
      Array.from({ length }, (_, index) => replacementOf(first + index)),
    );
  }
}

/** Empty files, all in one folder, which is the hardest shape to list. */
export function fillInbox(folder: string, files: number): void {
  mkdirSync(inboxIn(folder), { recursive: true });
  for (let number = 0; number < files; number++) {
    if (number % LINKS_PER_FILE === 0) writeFileSync(pathOf(folder, number), '');
    else linkSync(pathOf(folder, number - (number % LINKS_PER_FILE)), pathOf(folder, number));
  }
}

/** The files of the table, unchanged, without a disk behind them. */
export function listingOf(folder: string, files: number): Source & { scans: number } {
  const read = async (): Promise<Buffer> => Buffer.alloc(0);
  return {
    scans: 0,
    async *scan(): AsyncIterable<FoundFile> {
      this.scans++;
      for (let size = 0; size < files; size++) {
        if (size % 1000 === 0) await nextTurn();
        const name = nameOf(size);
        yield { path: `${folder}/inbox/${name}`, name, relativePath: name, size, modifiedAt: LONG_AGO, read };
      }
    },
  };
}
