import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zstdDecompressSync } from 'node:zlib';

export const RELEASE = 'e062b96';
export const ARCHIVE = join(import.meta.dirname, 'released', `${RELEASE}.lakes.tar.zst`);
export const SURFACE = join(import.meta.dirname, 'released', `${RELEASE}.surface.json`);

/** A file's id is the hash of its path, so the inputs have to be at the same place on every machine. */
export const HOME = '/tmp/pagelake-compatibility';
export const INPUTS = join(HOME, RELEASE);

/** The settings of the lakes' owner, the same before and after the upgrade. */
export const SETTINGS = {
  PAGELAKE_INCLUDE: '*',
  PAGELAKE_ENGINE: 'claude',
  // These two are part of the cache's key, and their defaults may change.
  PAGELAKE_CLAUDE_MODEL: 'claude-sonnet-5-5',
  PAGELAKE_CLAUDE_MAX_TOKENS: '4096',
  PAGELAKE_MAX_RETRIES: '1',
  PAGELAKE_COMMIT_INTERVAL_SECONDS: '0.1',
  // The events in the archive must not expire as it ages.
  PAGELAKE_TOPIC_RETENTION_DAYS: '36500',
  PAGELAKE_PROCESS_DF: JSON.stringify({ phase_2: [{ class: 'taxa.TaxaExtractor' }] }),
};

/** What the mock of Claude told the release about every page. Later, only the page cache can give this text. */
export const PAID_TEXT = 'This page was paid for before the upgrade.';

/** Each of these files has an event waiting on that topic. The last stage comes first. */
export const INTERRUPTED = {
  'before-sink.pdf': 'documents.parsed',
  'before-parser.pdf': 'pages.extracted',
  'before-ocr.pdf': 'pages.rendered',
  'before-renderer.pdf': 'files.profiled',
  'before-profiler.pdf': 'files.discovered',
};

export function unpack(folder: string): string {
  execFileSync('tar', ['-xf', '-', '-C', folder], { input: zstdDecompressSync(readFileSync(ARCHIVE)) });
  return folder;
}

/** Test runs on one machine share the inputs, so each file appears in one step and none is changed or removed. */
export function placeInputs(unpacked: string): void {
  for (const group of readdirSync(join(unpacked, 'inputs'))) {
    mkdirSync(join(INPUTS, group), { recursive: true });
    for (const name of readdirSync(join(unpacked, 'inputs', group))) {
      if (existsSync(join(INPUTS, group, name))) continue;
      const draft = join(HOME, randomUUID());
      try {
        cpSync(join(unpacked, 'inputs', group, name), draft);
        renameSync(draft, join(INPUTS, group, name));
      } finally {
        rmSync(draft, { force: true });
      }
    }
  }
}
