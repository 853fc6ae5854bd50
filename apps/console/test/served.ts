import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { openBus } from '@pagelake/bus';
import { locationsOf, settingsFrom } from '@pagelake/config';
import { BUILT_IN_TABLES, type Row, type TableDefinition } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { createDocumentReader } from '@pagelake/pdf';
import { Blobs, openStore, sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { onTestFinished, vi } from 'vitest';
import { buildConsoleIfMissing } from '../build.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { startConsole } from '../src/index.ts';

await buildConsoleIfMissing();

export function sourceRow(name: string, changes: Row = {}): Row {
  const now = Date.now();
  return {
    file_id: sha256(name),
    file_path: `/in/${name}`,
    file_name: name,
    relative_path: name,
    file_size: 100,
    modification_time: now,
    processing_status: 'completed',
    processing_attempts: 1,
    ingestion_timestamp: now,
    updated_at: now,
    ...changes,
  };
}

export function sectionRow(name: string, number: number, value: string, changes: Row = {}): Row {
  const place = { paragraph_number: number, line_number: number, page_number: 1, kind: 'paragraph' };
  const stamp = { file_id: sha256(name), ingestion_timestamp: 1, updated_at: 1 };
  return { ...stamp, ...place, doc_id: name, attachment_name: name, value, ...changes };
}

/** A console in this process, on a real lake and log that start out missing. Its actions are only recorded. */
export async function served(values: Record<string, unknown> = {}) {
  const settings = settingsFrom({ out: join(scratch(), 'lake'), port: 0, ...values });
  const log = createLogger('silent');
  const blobs = new Blobs(await openStore(locationsOf(settings).blobs, settings));
  const state = await openStore(locationsOf(settings).state, settings);
  const lake = await openDeltaLake(settings);
  const bus = await openBus(settings, blobs, log);
  const reader = createDocumentReader(settings);
  const queued = () => vi.fn(async (_chosen: unknown, _actor: string) => 'Queued.');
  const actions = { retry: queued(), reprocess: queued(), forget: queued(), retryDeadLetters: queued() };
  onTestFinished(async () => void (await Promise.all([lake.close(), bus.close(), reader.close()])));
  const { url, close } = await startConsole({ settings, lake, bus, blobs, state, reader, log, actions });
  onTestFinished(close);

  /** Unlike `fetch`, it sends the path and the Host header as they are given. */
  const ask = (path: string, headers: Record<string, string> = {}, body?: string) =>
    new Promise<{ status?: number; headers: Record<string, string | string[] | undefined>; body: string }>(
      (resolve, reject) =>
        httpRequest(url, { path, headers, method: body === undefined ? 'GET' : 'POST' }, async (response) =>
          resolve({ status: response.statusCode, headers: response.headers, body: await text(response) }),
        )
          .on('error', reject)
          .end(body),
    );

  return {
    url,
    settings,
    lake,
    bus,
    blobs,
    state,
    actions,
    ask,
    get: async (path: string) => JSON.parse((await ask(`/api/${path}`)).body),
    post: (name: string, body: object, headers = {}) =>
      ask(`/api/${name}`, { 'content-type': 'application/json', ...headers }, JSON.stringify(body)),
    async fill(which: string | TableDefinition, rows: Row[]) {
      const table = typeof which === 'string' ? BUILT_IN_TABLES.find(({ name }) => name === which)! : which;
      const byKey = Map.groupBy(rows, (row) => String(row[table.key]));
      await lake.ensure(table);
      await lake.replace(
        table.name,
        [...byKey].map(([key, own]) => ({ key, rows: own })),
      );
    },
  };
}
