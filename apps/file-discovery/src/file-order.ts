import { PDF_SOURCE, type Lake } from '@pagelake/lake';

const ID_BYTES = 32;
const RECORD_BYTES = ID_BYTES + 8;
const RECORDS_PER_CHUNK = 4096;

/** The ids of the lake's files, the one submitted longest ago first. Sorting them takes about 50 bytes a file. */
export async function* idsByAge(lake: Lake): AsyncIterable<string> {
  const chunks: Buffer[] = [];
  const chunkOf = (index: number): Buffer =>
    (chunks[Math.floor(index / RECORDS_PER_CHUNK)] ??= Buffer.alloc(RECORDS_PER_CHUNK * RECORD_BYTES));
  const startOf = (index: number): number => (index % RECORDS_PER_CHUNK) * RECORD_BYTES;
  let length = 0;
  for await (const row of lake.read(PDF_SOURCE.name, {
    columns: ['file_id', 'parent_file_id', 'ingestion_timestamp'],
  })) {
    // An attachment is reached through its parent.
    if (row.parent_file_id) continue;
    chunkOf(length).write(String(row.file_id), startOf(length), ID_BYTES, 'hex');
    chunkOf(length).writeDoubleLE(Number(row.ingestion_timestamp), startOf(length++) + ID_BYTES);
  }
  const ageOf = (index: number): number => chunkOf(index).readDoubleLE(startOf(index) + ID_BYTES);
  const order = new Uint32Array(length).map((_, index) => index).sort((a, b) => ageOf(a) - ageOf(b));
  for (const index of order) yield chunkOf(index).toString('hex', startOf(index), startOf(index) + ID_BYTES);
}
