import { deepStrictEqual } from 'node:assert';
import type { Bus } from '@pagelake/bus';
import { agenda, goneFromAll, watch, type KnownFile } from '@pagelake/file-discovery';
import { select } from '@pagelake/forget';
import type { FoundFile, Source } from '@pagelake/sources';
import { Patience } from '@pagelake/stage';
import { sha256 } from '@pagelake/storage';
import { removeBlobs } from '../../apps/cli/src/maintain/blobs.ts';
import { Ledger } from '../../apps/cli/src/run/ledger.ts';
import { reportOnFiles } from '../../apps/cli/src/status/files.ts';
import type { Workspace } from '../../apps/cli/src/workspace.ts';
import { inboxIn, listingOf, pathOf } from './made-up.ts';

export interface Scene {
  workspace: Workspace;
  folder: string;
  files: number;
  listing: ReturnType<typeof listingOf>;
}

interface Case {
  /** Settings, besides `out`. */
  settings?: Record<string, unknown>;
  emptyLake?: boolean;
  /** Throws unless the work had the right outcome. */
  run(scene: Scene): Promise<void>;
}

/** The stages are left out: they are always idle, and a file is stored the moment that it is offered. */
const bus = { lag: async () => ({}) } as Bus;

function passOf({ path, name, relativePath, size, modifiedAt }: FoundFile): KnownFile {
  const [file_id, now] = [sha256(path), Date.now()];
  const file = { file_id, path, name, relative_path: relativePath, size, modified_at: modifiedAt, sha256: file_id };
  return { ...file, generation: now, updatedAt: now, status: 'processing' } as KnownFile;
}

function store(ledger: Ledger, file: KnownFile): KnownFile {
  ledger.discovered({ action: 'submitted', file });
  ledger.settle(file.file_id, {
    path: file.path,
    generation: file.generation,
    status: 'completed',
    error: null,
    tally: null,
  });
  return file;
}

async function watchOneScan({ workspace, folder, listing }: Scene, expected: number): Promise<void> {
  const [ledger, stop] = [new Ledger(true), new AbortController()];
  let listed = false;
  const scan = async function* (): AsyncIterable<FoundFile> {
    yield* listing.scan();
    listed = true;
  };
  const timer = setInterval(() => listed && ledger.results.size >= expected && stop.abort(), 50);
  const submitter = { offer: async (file: FoundFile) => store(ledger, passOf(file)) };
  const patience = new Patience('file-discovery', workspace.log);
  const sources = { inputs: [inboxIn(folder)], source: { scan }, reopen: async () => listing };
  await watch({ ...workspace, ...sources, bus, submitter, patience, signal: stop.signal })
    .catch((error: unknown) => (stop.signal.aborted ? undefined : Promise.reject(error)))
    .finally(() => clearInterval(timer));
  deepStrictEqual(ledger.results.size, expected);
}

async function runOver(workspace: Workspace, source: Source | undefined, expected: [number, number]): Promise<void> {
  const ledger = new Ledger(true);
  for await (const { file } of agenda({ ...workspace, source, onUnchanged: ledger.left })) store(ledger, passOf(file));
  deepStrictEqual([ledger.results.size, ledger.unchanged], expected);
}

export const CASES: Record<string, Case> = {
  'watch-backlog': { emptyLake: true, run: (scene) => watchOneScan(scene, scene.files) },
  'watch-unchanged': { run: (scene) => watchOneScan(scene, 0) },
  'run-new': { emptyLake: true, run: ({ workspace, listing, files }) => runOver(workspace, listing, [files, 0]) },
  'run-unchanged': { run: ({ workspace, listing, files }) => runOver(workspace, listing, [0, files]) },
  'run-outdated': {
    settings: { processing_mode: 'outdated' },
    run: ({ workspace, listing, files }) => runOver(workspace, listing, [files, 0]),
  },
  prune: {
    async run({ workspace, folder, files }) {
      const gone = await goneFromAll([inboxIn(folder)], workspace);
      deepStrictEqual(
        gone.map(({ path }) => path),
        [pathOf(folder, files - 1)],
      );
    },
  },
  maintain: {
    async run({ workspace }) {
      await workspace.lake.maintain(0);
      deepStrictEqual((await removeBlobs(workspace, bus)).count, 0);
    },
  },
  'forget-select': {
    run: async ({ workspace, folder }) =>
      deepStrictEqual((await select([pathOf(folder, 7)], workspace, bus)).length, 1),
  },
  status: {
    run: async ({ workspace, files }) => deepStrictEqual((await reportOnFiles(workspace)).files.completed, files),
  },
};
