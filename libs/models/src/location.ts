import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Settings } from '@pagelake/config';

/** One file of a repository on the Hugging Face hub. */
export interface ModelFile {
  /** Such as `PaddlePaddle/PP-OCRv6_tiny_det_onnx`. */
  repository: string;
  /** Its path in the repository. */
  file: string;
  /** A commit. The default is the branch `main`. */
  revision?: string;
  /** Without it, a download is checked against the checksum that the hub states. */
  sha256?: string;
}

export type ModelSettings = Pick<Settings, 'model_location'>;

export function modelFolder({ model_location }: ModelSettings): string {
  return resolve(model_location ?? join(userCache(), 'pagelake', 'models'));
}

/** Where the file is kept, whether or not it is there yet. */
export function modelPath({ repository, file }: ModelFile, settings: ModelSettings): string {
  return join(modelFolder(settings), repository, file);
}

function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.cache');
}
