import * as z from 'zod';
import { count, list, seconds, text, toggle } from '../kinds.ts';

const entry = z.looseObject({
  class: z.string('must name a class, such as splitter.DocSplitter'),
  params: z.preprocess((params) => params ?? undefined, z.record(z.string(), z.unknown(), 'must be a map').optional()),
});

// In YAML, a key with nothing under it is null.
const entries = z.preprocess((given) => given ?? [], z.array(entry, 'must be a list of entries')).default([]);

export const processorSettings = {
  process_df: z.strictObject({ phase_1: entries, phase_2: entries }).default({ phase_1: [], phase_2: [] }),
  processor_timeout_seconds: seconds(0.1).default(60),
  processor_workers: count().default(1),
  allow_unredacted: toggle().default(false),

  couchdb_user: text().optional(),
  couchdb_password: text().optional(),
  couchdb_doc_ids: list().default([]),
  couchdb_doc_pattern: text().optional(),
  couchdb_attachment: text().optional(),
  couchdb_page_size: count().default(200),
};
