import { basename } from 'node:path/posix';
import type { Settings } from '@pagelake/config';
import picomatch from 'picomatch';
import { formatOfType, isAskedFor, typeOf } from './formats.ts';
import type { Wanted } from './source.ts';

const DOCUMENT = /\.(pdf|tiff?|jpe?g|png)$/i;

/** macOS leaves a `._name` file of attributes beside each file that it copies to a foreign disk. */
const isAttributeFile = (path: string): boolean => basename(path).startsWith('._');
/** Office keeps a `~$name` file beside each document that is open. */
const isLockFile = (path: string): boolean => /^~\$.*\.(doc|xl|pp)\w*$/i.test(basename(path));

/** PDFs and scans, or else what `include` and `formats` name. A pattern without a slash is matched against the file's name. */
export function wantedBy(include: readonly string[], formats: Settings['formats'] = []): Wanted {
  const patterns = include.map((pattern) => (pattern.includes('/') ? pattern : `**/${pattern}`));
  const isIncluded = picomatch(patterns, { nocase: true, dot: true });
  const matches: Wanted =
    include.length + formats.length > 0
      ? (path) => isIncluded(path) || isAskedFor(path, formats)
      : (path) => DOCUMENT.test(path);
  return (path) => matches(path) && !isAttributeFile(path) && !isLockFile(path);
}

/** Splits a glob into the folder to walk and the files to take, and all that it matches. */
export function planGlob(
  glob: string,
  wanted: Wanted,
): { folder: string; wanted: Wanted; matched: Wanted } | undefined {
  const { base, glob: pattern, isGlob, prefix } = picomatch.scan(glob);
  if (!isGlob) return undefined;
  const matches = picomatch(pattern);
  const inMatchingFolder = picomatch(`${pattern}/**`);
  // A pattern such as `*.docx` asks for its type as plainly as a file's name does.
  const words = basename(pattern).toLowerCase().split(/\W+/);
  const named = new Set(words.filter((word) => formatOfType(word) && !DOCUMENT.test(`.${word}`)));
  const isNamed: Wanted = (path) => named.has(typeOf(path)) && !isAttributeFile(path) && !isLockFile(path);
  return {
    folder: prefix + base || '.',
    wanted: (path) => (matches(path) ? isNamed(path) || wanted(path) : inMatchingFolder(path) && wanted(path)),
    matched: (path) => matches(path) || inMatchingFolder(path),
  };
}
