import type { Lake } from '@pagelake/lake';
import type { FoundFile, Source } from '@pagelake/sources';
import { sha256 } from '@pagelake/storage';
import { findAgain, specific, type Scope } from './candidates.ts';
import { Census } from './census.ts';
import { decide } from './decide.ts';
import { idsByAge } from './file-order.ts';
import type { KnownFile } from './memory.ts';
import { knownFor, recallFor } from './outdated.ts';

/** Files that are looked up at once. One look-up may have to read much of the table, so they are few and large. */
const BATCH = 5000;

/** The rows of this many files that read `processing` are held whole. */
const UNDER_WAY_KEPT = 20_000;

export interface AgendaScope extends Omit<Scope, 'known'> {
  lake: Lake;
  /** Told of each file that is left out, as it is completed and unchanged. */
  onUnchanged(fileId: string): void;
}

export interface Candidate {
  file: FoundFile;
  /** Holds what is known of the file and of its attachments. */
  known: ReadonlyMap<string, KnownFile>;
}

/** The files that a run has to look at, in order. An id that names no file is a `usage` error. */
export async function* agenda(scope: AgendaScope): AsyncIterable<Candidate> {
  if (scope.settings.processing_mode === 'reprocess_specific') {
    const { files, known } = await specific(scope, (ids) => recallFamilies(scope, ids));
    for (const file of files) yield { file, known };
  } else yield* scope.source ? listed(scope.source, scope) : everyKnown(scope);
}

async function* listed(source: Source, scope: AgendaScope): AsyncIterable<Candidate> {
  const { settings, lake, onUnchanged } = scope;
  const census = new Census();
  // As they were at the start, so that a file which fails meanwhile is not tried again at once.
  const underWay = new Map<string, KnownFile>();
  for await (const file of knownFor(settings, lake)) {
    const isDone = file.status === 'completed' && decide(file, settings) === 'leave';
    if (isDone && file.attachment_ids.length === 0) census.settle(file);
    else census.unsettle(file.file_id);
    if (file.status === 'processing' && underWay.size < UNDER_WAY_KEPT) underWay.set(file.file_id, file);
  }

  const batch = new Map<string, FoundFile>();
  async function* flush(): AsyncIterable<Candidate> {
    const ids = [...batch.keys()].filter((id) => census.knows(id));
    const known = await recallFamilies(scope, ids);
    for (const id of known.keys()) if (underWay.has(id)) known.set(id, underWay.get(id)!);
    for (const file of batch.values()) yield { file, known };
    batch.clear();
  }
  for await (const file of source.scan()) {
    const id = sha256(file.path);
    if (census.isSettled(id, file)) onUnchanged(id);
    // A new file needs no look-up, and waits only to keep its place in the order.
    else if (batch.set(id, file).size >= BATCH || (batch.size === 1 && !census.knows(id))) yield* flush();
  }
  yield* flush();
}

async function* everyKnown(scope: AgendaScope): AsyncIterable<Candidate> {
  const ids: string[] = [];
  async function* flush(): AsyncIterable<Candidate> {
    const known = await recallFamilies(scope, ids);
    for (const id of ids.splice(0)) {
      const row = known.get(id);
      if (row) yield { file: await findAgain(row, scope), known };
    }
  }
  for await (const id of idsByAge(scope.lake)) if (ids.push(id) >= BATCH) yield* flush();
  yield* flush();
}

/** These files with their attachments, at any depth. */
async function recallFamilies({ settings, lake }: AgendaScope, fileIds: string[]): Promise<Map<string, KnownFile>> {
  const known = new Map<string, KnownFile>();
  for (let ids = fileIds; ids.length > 0;) {
    const files = [...(await recallFor(settings, lake, ids)).values()];
    for (const file of files) known.set(file.file_id, file);
    ids = files.flatMap(({ attachment_ids }) => attachment_ids).filter((id) => !known.has(id));
  }
  return known;
}
