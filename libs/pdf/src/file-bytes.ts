import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** Random access to a file's content. */
export interface FileBytes {
  readonly size: number;
  /** Bytes handed out so far. Engines keep most of what they read, so this is a guide to the memory they hold. */
  readonly bytesRead: number;
  /** Shorter than asked at the end of the file. The caller must not change the result. */
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

/** Up to this size one read beats the many small ones that a parser makes. */
const WHOLE_FILE_BYTES = 4 << 20;
const BLOCK_BYTES = 32 << 10;

export function openFileBytes(source: string | Uint8Array): FileBytes {
  if (typeof source !== 'string') return counted(source.length, (start, end) => source.subarray(start, end));
  const descriptor = openSync(source, 'r');
  const { size } = fstatSync(descriptor);
  if (size > WHOLE_FILE_BYTES) return counted(size, blockReader(descriptor), () => closeSync(descriptor));
  try {
    const buffer = new ArrayBuffer(size);
    const bytes = Buffer.from(buffer, 0, readSync(descriptor, Buffer.from(buffer), 0, size, 0));
    // Freed at once, since memory that waits for the collector makes it run much more often.
    return counted(
      bytes.length,
      (start, end) => bytes.subarray(start, end),
      () => void buffer.transfer(0),
    );
  } finally {
    closeSync(descriptor);
  }
}

type Slice = (start: number, end: number) => Uint8Array;

function blockReader(descriptor: number): Slice {
  let block: Uint8Array = new Uint8Array(0);
  let blockStart = 0;
  return (start, end) => {
    if (start < blockStart || end > blockStart + block.length) {
      const buffer = Buffer.allocUnsafeSlow(Math.max(end - start, BLOCK_BYTES));
      block = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
      blockStart = start;
    }
    return block.subarray(start - blockStart, end - blockStart);
  };
}

function counted(size: number, slice: Slice, close = (): void => {}): FileBytes {
  const file = {
    size,
    bytesRead: 0,
    close,
    read(offset: number, length: number): Uint8Array {
      const bytes = slice(offset, Math.min(size, offset + length));
      file.bytesRead += bytes.length;
      return bytes;
    },
  };
  return file;
}

/** The file from `offset` on. Closing it leaves the file open. */
export function tailOf(file: FileBytes, offset: number): FileBytes {
  return counted(file.size - offset, (start, end) => file.read(offset + start, end - start));
}
