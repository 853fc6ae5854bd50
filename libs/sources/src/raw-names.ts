import { isUtf8 } from 'node:buffer';
import { lstat } from 'node:fs/promises';

// On Linux a name is any bytes, and an archive from Windows leaves names in its code page. Tables hold Unicode.

const ESCAPED = /%([89A-F][\dA-F])/g;

/** A path as text. In a name that is not UTF-8, each byte above ASCII is written like `%E9`. */
export function spelled(path: Buffer): string {
  const spell = (name: string): string => {
    const bytes = Buffer.from(name, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : name.replace(/[\x80-\xff]/g, escaped);
  };
  return isUtf8(path) ? path.toString() : path.toString('latin1').split('/').map(spell).join('/');
}

const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`;

/** What to give the file system for a spelled path. A name that exists as it is written is taken so. */
export async function onDisk(path: string): Promise<string | Buffer> {
  if (path.search(ESCAPED) < 0) return path;
  let found = Buffer.alloc(0);
  for (const name of path.split(/(?=\/)/)) {
    const written = Buffer.concat([found, Buffer.from(name)]);
    const raw = Buffer.from(name)
      .toString('latin1')
      .replace(ESCAPED, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    found = (await lstat(written).catch(() => undefined))
      ? written
      : Buffer.concat([found, Buffer.from(raw, 'latin1')]);
  }
  return found;
}
