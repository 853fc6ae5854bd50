import type { Settings } from '@pagelake/config';
import { codeOf, PagelakeError } from '@pagelake/errors';
import type { FoundFile, Source } from '@pagelake/sources';
import picomatch from 'picomatch';
import { Database, type Document } from './database.ts';

interface Changes {
  results: { doc?: Document | null }[];
  /** Opaque: a number in CouchDB 1 and PouchDB, a string since. */
  last_seq: string | number;
}

/** Names are no paths here, so a star also matches slashes. */
const GLOB = { bash: true, dot: true };

/**
 * The attachments of a database, at `couchdb://[user:password@]host[:port]/db[/document[/attachment]]`.
 * The first scan yields them all, and each later one those of the documents that have changed since.
 */
export function couchDbSource(input: string, settings: Settings): Source {
  const database = new Database(input, { user: settings.couchdb_user, password: settings.couchdb_password });
  const [onlyDocument, ...attachmentPath] = database.below;
  const ids = onlyDocument ? [onlyDocument] : [...new Set(settings.couchdb_doc_ids)];
  const idFits = settings.couchdb_doc_pattern ? picomatch(settings.couchdb_doc_pattern, GLOB) : () => true;
  const isWanted = attachmentFilter(attachmentPath.join('/') || settings.couchdb_attachment, settings.include);
  const limit = settings.couchdb_page_size;
  /** A path does not tell an attachment's type, so those that are there and unwanted must be told from those that are gone. */
  const passedOver = new Set<string>();
  let since: Changes['last_seq'] | undefined;

  function* filesOf(document: Document | null | undefined): Iterable<FoundFile> {
    if (!document || document._deleted || document._id.startsWith('_design/') || !idFits(document._id)) return;
    for (const [name, { content_type }] of Object.entries(document._attachments ?? {})) {
      if (isWanted(name, content_type)) yield fileOf(database, document, name);
      else passedOver.add(`${document._id}/${name}`);
    }
  }

  /** Asking for a few documents by id spares reading the whole feed. */
  async function* scanNamed(): AsyncIterable<FoundFile> {
    const { update_seq } = await database.json<{ update_seq: Changes['last_seq'] }>('GET', '');
    const documents: Document[] = [];
    for (let at = 0; at < ids.length; at += limit) {
      const keys = ids.slice(at, at + limit);
      const { rows } = await database.json<{ rows: Changes['results'] }>('POST', '/_all_docs?include_docs=true', {
        keys,
      });
      for (const [index, { doc }] of rows.entries()) {
        if (doc) documents.push(doc);
        else
          throw new PagelakeError(
            'usage',
            'couchdb_no_document',
            `${database.address} has no document "${keys[index]}". Check its id.`,
          );
      }
    }
    for (const document of documents) yield* filesOf(document);
    since = update_seq;
  }

  async function* scanChanges(): AsyncIterable<FoundFile> {
    const named = new Set(ids);
    let position = since ?? 0;
    for (let more = true; more;) {
      const query = new URLSearchParams({ include_docs: 'true', limit: String(limit), since: String(position) });
      const { results, last_seq } = await database.json<Changes>('GET', `/_changes?${query}`);
      for (const { doc } of results) if (named.size === 0 || named.has(doc?._id ?? '')) yield* filesOf(doc);
      position = last_seq;
      more = results.length >= limit;
    }
    // Only a scan that was read to its end moves on, so one that is cut short loses nothing.
    since = position;
  }

  function covers(path: string): boolean {
    if (!path.startsWith(`${database.address}/`)) return false;
    const [id = '', ...name] = path
      .slice(database.address.length + 1)
      .split('/')
      .map(decodeURIComponent);
    const inScope = (ids.length === 0 || ids.includes(id)) && idFits(id);
    return inScope && isWanted(name.join('/'), 'application/pdf') && !passedOver.has([id, ...name].join('/'));
  }

  return { scan: () => (ids.length > 0 && since === undefined ? scanNamed() : scanChanges()), covers };
}

function attachmentFilter(named: string | undefined, include: string[]): (name: string, type?: string) => boolean {
  const patterns = named ? [named] : include;
  if (patterns.length === 0) return (name, type) => /\.pdf$/i.test(name) || /^application\/pdf\b/i.test(type ?? '');
  const fits = picomatch(patterns, { ...GLOB, nocase: !named });
  return (name) => name === named || fits(name);
}

function fileOf(database: Database, document: Document, name: string): FoundFile {
  const { length = 0, digest } = document._attachments![name]!;
  const below = `/${encodeURIComponent(document._id)}/${name.split('/').map(encodeURIComponent).join('/')}`;
  const path = database.address + below;
  return {
    path,
    name,
    relativePath: `${document._id}/${name}`,
    size: length,
    // CouchDB keeps no times. The digest tells whether the attachment changed.
    modifiedAt: Date.now(),
    etag: digest ?? String(document._rev),
    couchdb: { docId: document._id, attachmentName: name, dbName: database.name, url: database.url + below },
    read: () =>
      database.bytes(below).catch((cause: unknown) => {
        if (codeOf(cause) !== 'couchdb_not_found') throw cause;
        throw new PagelakeError('input', 'couchdb_attachment_gone', `${path} was removed before it could be read.`, {
          cause,
        });
      }),
  };
}
