import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { codeOf, kindOf, messageOf } from '@pagelake/errors';
import type { Database, Document } from './database.ts';

/** What became of one document: its revision, or why it was not saved. */
export type Outcome = { rev: string } | { error: string };

interface Saved {
  id: string;
  rev?: string;
  error?: string;
  reason?: string;
}

const MOST_TRIES = 5;
const FIRST_WAIT_MS = 100;
/** Documents in one request, well below CouchDB's limit on a request's size. */
const BATCH = 200;

/**
 * Makes `documents` the only ones whose ids start with `prefix`, creating the database if need be. Unchanged
 * documents keep their revision, and fields that others added stay. Conflicts and outages are tried again.
 * It never throws: the result has an outcome for each document, and for each stale one that could not be removed.
 */
export async function replaceDocuments(
  database: Database,
  prefix: string,
  documents: readonly Document[],
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  for (let tries = 1; ; tries++) {
    try {
      const conflicted = await attempt(database, prefix, documents, outcomes);
      if (!conflicted || tries === MOST_TRIES) return outcomes;
    } catch (error) {
      if (kindOf(error) !== 'outage' || tries === MOST_TRIES) {
        for (const { _id } of documents) if (!outcomes.has(_id)) outcomes.set(_id, { error: messageOf(error) });
        return outcomes;
      }
    }
    await sleep(FIRST_WAIT_MS * 2 ** (tries - 1) * (0.5 + Math.random()));
  }
}

/** Resolves to whether another writer got in between. */
async function attempt(
  database: Database,
  prefix: string,
  documents: readonly Document[],
  outcomes: Map<string, Outcome>,
): Promise<boolean> {
  const stored = await storedUnder(database, prefix);
  outcomes.clear();
  const writes: Document[] = [];
  for (const document of documents) {
    const before = stored.get(document._id);
    const after = { ...before, ...document };
    if (before?._rev && isDeepStrictEqual(before, after)) outcomes.set(document._id, { rev: before._rev });
    else writes.push(after);
    stored.delete(document._id);
  }
  for (const { _id, _rev } of stored.values()) writes.push({ _id, _rev, _deleted: true });

  let conflicted = false;
  for (let at = 0; at < writes.length; at += BATCH) {
    const results = await save(database, writes.slice(at, at + BATCH));
    for (const { id, rev, error, reason } of results) {
      conflicted ||= error === 'conflict';
      if (error || !rev) outcomes.set(id, { error: [error, reason].filter(Boolean).join(': ') });
      else if (!stored.has(id)) outcomes.set(id, { rev });
    }
  }
  return conflicted;
}

/** CouchDB rejects a whole request for one document that is too large, so the request is halved until that one is alone. */
async function save(database: Database, docs: Document[]): Promise<Saved[]> {
  try {
    return await database.json<Saved[]>('POST', '/_bulk_docs', { docs });
  } catch (error) {
    if (codeOf(error) !== 'couchdb_rejected') throw error;
    if (docs.length === 1) return docs.map(({ _id }) => ({ id: _id, error: messageOf(error) }));
    const half = Math.ceil(docs.length / 2);
    return [...(await save(database, docs.slice(0, half))), ...(await save(database, docs.slice(half)))];
  }
}

async function storedUnder(database: Database, prefix: string): Promise<Map<string, Document>> {
  const range = { include_docs: 'true', startkey: JSON.stringify(prefix), endkey: JSON.stringify(`${prefix}\ufff0`) };
  try {
    const { rows } = await database.json<{ rows: { doc: Document }[] }>(
      'GET',
      `/_all_docs?${new URLSearchParams(range)}`,
    );
    return new Map(rows.map(({ doc }) => [doc._id, doc]));
  } catch (error) {
    if (codeOf(error) !== 'couchdb_not_found') throw error;
    await database.json('PUT', '').catch((refusal: unknown) => {
      if (codeOf(refusal) !== 'couchdb_exists') throw refusal;
    });
    return new Map();
  }
}
