import { extname } from 'node:path/posix';
import type { Settings } from '@pagelake/config';

export type Format = Exclude<Settings['formats'][number], 'all'>;

/** The name endings of each value of `--formats`. Old Office files are listed, so that each gets its own message. */
const ENDINGS: Record<Format, string> = {
  pdf: 'pdf',
  image: 'tif tiff jpg jpeg png webp heic heif',
  office: 'docx docm dotx pptx pptm ppsx potx xlsx xlsm xltx doc ppt pps xls xlsb',
  html: 'html htm xhtml mht mhtml',
  email: 'eml msg',
  text: 'txt md',
};

const FORMATS = new Map(
  Object.entries(ENDINGS).flatMap(([format, endings]) => endings.split(' ').map((end) => [end, format as Format])),
);

/** A file's type: the ending of its name, in lower case and without the dot. */
export const typeOf = (path: string): string => extname(path).slice(1).toLowerCase();

export const formatOfType = (type: string): Format | undefined => FORMATS.get(type);

/** Whether one of these values of `--formats` asks for the file. */
export function isAskedFor(path: string, formats: Settings['formats']): boolean {
  const format = formatOfType(typeOf(path));
  return format !== undefined && (formats.includes(format) || formats.includes('all'));
}
