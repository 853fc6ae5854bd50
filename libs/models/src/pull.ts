import { existsSync } from 'node:fs';
import { withoutCredentials } from '@pagelake/config';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { download, isDiskFault, type OnProgress } from './download.ts';
import { hubEndpoint, isOffline } from './hub.ts';
import { modelPath, type ModelFile, type ModelSettings } from './location.ts';

export interface PullOptions {
  /** Takes the lines that tell of a download's progress. By default they go to standard error. */
  report?(line: string): void;
}

const REPORT_EVERY_MS = 2000;

/**
 * The paths of a model's files, in the same order. What is in `model_location` is used as it is, with no network, and
 * the rest is downloaded. A file that cannot be had throws a `usage` error that says what to do.
 */
export async function pullModel(
  files: ModelFile[],
  settings: ModelSettings,
  { report = (line) => void process.stderr.write(`${line}\n`) }: PullOptions = {},
): Promise<string[]> {
  for (const model of files) {
    const path = modelPath(model, settings);
    if (existsSync(path)) continue;
    try {
      if (isOffline()) throw new Error('HF_HUB_OFFLINE is set');
      await download(model, path, progressOf(model, report));
    } catch (cause) {
      throw unavailable(model, path, cause);
    }
  }
  return files.map((model) => modelPath(model, settings));
}

function progressOf({ repository, file }: ModelFile, report: (line: string) => void): OnProgress {
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
  let reported = -Infinity;
  return (bytes, total) => {
    if (bytes !== total && performance.now() - reported < REPORT_EVERY_MS) return;
    reported = performance.now();
    report(`Downloading ${repository}/${file}: ${megabytes(bytes)}${total ? ` of ${megabytes(total)}` : ''} MB`);
  };
}

function unavailable({ repository, file }: ModelFile, path: string, cause: unknown): PagelakeError {
  // `fetch` says only that it failed, and keeps the reason in `cause`.
  const reason = messageOf((cause instanceof TypeError && cause.cause) || cause);
  const message = isDiskFault(cause)
    ? `The model file ${path} is missing and cannot be written (${reason}). Set model_location to a writable folder.`
    : `The model file ${path} is missing, and ${repository}/${file} could not be downloaded from ` +
      `${withoutCredentials(hubEndpoint())} (${reason}). Check the network, HTTPS_PROXY and HF_ENDPOINT. Or run ` +
      '"pagelake models pull" with the same settings on a machine that has a network, copy its model folder here, ' +
      'and set model_location to it.';
  return new PagelakeError('usage', 'model_missing', message, { cause });
}
