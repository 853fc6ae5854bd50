const SECTOR_SHIFT_AT = 30;
const ENTRY_BYTES = 128;
const NAME_LENGTH_AT = 64;
const TYPE_AT = 66;
/** A storage or a stream. */
const TYPES = [1, 2];

/**
 * The names of the streams in a compound file, the container of MSG and of old and encrypted Office files. Entries are
 * found by their shape, so the names are known even when the file is cut short or its sectors are chained in a loop.
 */
export function streamNamesIn(bytes: Buffer): Set<string> {
  const names = new Set<string>();
  for (let at = 2 ** (bytes[SECTOR_SHIFT_AT] ?? 9); at + ENTRY_BYTES <= bytes.length; at += ENTRY_BYTES) {
    const length = bytes.readUInt16LE(at + NAME_LENGTH_AT);
    if (length < 4 || length > NAME_LENGTH_AT || !TYPES.includes(bytes[at + TYPE_AT]!)) continue;
    names.add(bytes.toString('utf16le', at, at + length - 2));
  }
  return names;
}
