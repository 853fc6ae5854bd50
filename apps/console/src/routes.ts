import { filesInInbox } from '@pagelake/stage';
import type { Searcher } from '@pagelake/search';
import * as z from 'zod';
import { FILE_STATUSES, PERIODS, SORT_KEYS, type ActionRequest } from './api.ts';
import { MATCHES, SECTION_KINDS } from './content-api.ts';
import type { ConsoleHost } from './host.ts';
import { json, type Reply } from './http/reply.ts';
import { checked } from './http/request.ts';
import { inTime } from './in-time.ts';
import { documentDetail, listFiles } from './views/documents.ts';
import { errors } from './views/errors.ts';
import { fieldsOf } from './views/fields.ts';
import { listAudit, listRuns } from './views/history.ts';
import { metadataOf } from './views/metadata.ts';
import { activity, overview } from './views/overview.ts';
import { figureImage, pageImage } from './views/page-image.ts';
import { pageContent } from './views/page.ts';
import { searchPassages } from './views/passages.ts';
import { PipelineMeter } from './views/pipeline.ts';
import { searchSections } from './views/search.ts';
import { tableCsv } from './views/table-csv.ts';
import type { Tables } from './views/tables.ts';

// Whatever reaches SQL or a blob's key from the browser is a bound parameter, or has passed one of these.
const hash = z.string().regex(/^[0-9a-f]{64}$/, 'must be 64 hexadecimal digits');
const page = z.coerce.number().int().min(1).max(10_000_000).default(1);
const words = z.string().max(500);
/** Sections are stored with their accents composed. */
const phrase = words.min(1).normalize('NFC');
const cause = z.string().max(64);
const fileAction = z.enum(['retry', 'reprocess']);

export const actionRequest: z.ZodType<ActionRequest> = z.union([
  z.strictObject({ action: fileAction, file_id: hash }),
  z.strictObject({ action: fileAction, cause }),
  z.strictObject({ action: z.literal('forget'), file_id: hash }),
  z.strictObject({ action: z.literal('retry_dead_letters'), cause: cause.optional() }),
]);

const fileFilter = {
  name: words.optional(),
  status: z.enum(FILE_STATUSES).optional(),
  sort: z.enum(SORT_KEYS).default('updated_at'),
  order: z.enum(['asc', 'desc']).default('desc'),
  page,
};

const passageQuery = {
  query: phrase,
  match: z.enum(MATCHES).optional(),
  file: words.optional(),
  kind: z.enum(SECTION_KINDS).optional(),
  pages: words.optional(),
  page,
};

export type Route = (query: Record<string, string>) => Promise<Reply>;

function file<S extends z.ZodRawShape>(shape: S, read: (query: z.output<z.ZodObject<S>>) => Promise<Reply>): Route {
  const parameters = z.strictObject(shape);
  return async (query) => read(checked(parameters, query));
}

function view<S extends z.ZodRawShape>(shape: S, read: (query: z.output<z.ZodObject<S>>) => Promise<object>): Route {
  return file(shape, async (query) => json(await read(query)));
}

/** What can be read under `/api/`. */
export function createRoutes(host: ConsoleHost, tables: Tables, searcher: Searcher): Map<string, Route> {
  const meter = new PipelineMeter(host.bus, host.settings.brokers.length > 0 ? 'kafka' : 'local', () =>
    filesInInbox(host.state),
  );
  return new Map(
    Object.entries({
      pipeline: view({}, () => inTime('bus', meter.read())),
      overview: view({}, () => overview(tables)),
      activity: view({ period: z.enum(PERIODS) }, (query) => activity(tables, query.period)),
      files: view(fileFilter, (query) => listFiles(tables, query)),
      search: view({ phrase, file_id: hash.optional(), page }, (query) => searchSections(tables, query)),
      document: view({ file_id: hash }, (query) => documentDetail(tables, query.file_id)),
      page: view({ file_id: hash, page }, (query) => pageContent(tables, query.file_id, query.page)),
      passages: view(passageQuery, (query) => searchPassages(tables, searcher, query)),
      metadata: view({ file_id: hash }, (query) => metadataOf(tables, query.file_id)),
      fields: view({ file_id: hash }, (query) => fieldsOf(tables, query.file_id)),
      errors: view({}, () => errors(tables, host.bus)),
      runs: view({ page }, (query) => listRuns(tables, query.page)),
      audit: view({ page }, (query) => listAudit(tables, query.page)),
      image: file({ id: hash, page }, (query) => pageImage(host, query.id, query.page)),
      figure: file({ file_id: hash, id: hash }, (query) => figureImage(host, query.file_id, query.id)),
      csv: file({ file_id: hash, section: z.coerce.number().int() }, (query) =>
        tableCsv(tables, query.file_id, query.section),
      ),
    }),
  );
}
