import { join } from 'node:path';
import { openBus } from '@pagelake/bus';
import { locationsOf, settingsFrom } from '@pagelake/config';
import { PDF_SOURCE, perFileTable } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { Blobs, FolderStore, sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { onTestFinished } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { forget, select, Tombstones } from '../src/index.ts';

export const NOTES = perFileTable('notes', [{ name: 'text', type: 'string', nullable: true }]);
const PARENT = { name: 'parent_file_id', type: 'string', nullable: true };

/** Real stores, tables and log, filled by hand. */
export async function scene() {
  const settings = settingsFrom({ out: join(scratch(), 'lake') });
  const at = locationsOf(settings);
  const [blobs, log] = [new Blobs(new FolderStore(at.blobs)), createLogger('silent')];
  const lake = await openDeltaLake(settings);
  const bus = await openBus(settings, blobs, log);
  onTestFinished(async () => void (await Promise.all([lake.close(), bus.close()])));
  const tombstones = new Tombstones(new FolderStore(at.privacy));
  const places = { settings, blobs, log, lake, tombstones, state: new FolderStore(at.state) };
  const columns = [...PDF_SOURCE.columns.filter(({ name }) => name !== PARENT.name), PARENT];
  await Promise.all([lake.ensure({ ...PDF_SOURCE, columns }), lake.ensure(NOTES)]);

  async function add(path: string, more = {}) {
    const key = sha256(path);
    const stamp = { file_id: key, ingestion_timestamp: 1000, updated_at: 1002 };
    const source = { file_path: path, file_name: path, relative_path: path, file_size: 1, modification_time: 1 };
    const standing = { processing_status: 'completed', processing_attempts: 1, content_sha256: sha256(`in ${path}`) };
    await lake.replace(NOTES.name, [{ key, rows: [{ ...stamp, text: path }] }]);
    await lake.replace(PDF_SOURCE.name, [{ key, rows: [{ ...stamp, ...source, ...standing, ...more }] }]);
    return key;
  }
  return {
    ...places,
    places,
    bus,
    cache: new FolderStore(at.cache),
    add,
    notes: async () => (await Array.fromAsync(lake.read(NOTES.name), (row) => row.text)).sort(),
    forget: async (...names: string[]) => forget(await select(names, places, bus), places, bus, async () => undefined),
  };
}

export const keysIn = (store) => Array.fromAsync(store.list(''), ({ key }) => key);
