import { readFileSync } from 'node:fs';
import { init, type Functions } from '@embedpdf/pdfium';
import type { Matrix } from '../content/matrix.ts';
import { outOfMemory } from '../failures.ts';
import type { FileBytes } from '../file-bytes.ts';

/** PDFium's C functions as WebAssembly exports them. The package's wrappers cost more than most calls do. */
export type Api = Record<keyof Functions | 'malloc' | 'free', (...values: number[]) => number>;

interface Instance {
  exports: { memory: { buffer: ArrayBuffer } };
}

interface Imports {
  env: { emscripten_resize_heap(bytes: number): boolean };
}

// TypeScript declares WebAssembly only along with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: Imports) => Instance;
};

const SCRATCH_BYTES = 4096;

/** One instance of PDFium, and the means to pass values in and out of its memory. */
export class Pdfium {
  readonly api: Api;
  /** Where calls put their small results. */
  readonly out: number;
  /** The files that PDFium may ask to read, by the address of their FPDF_FILEACCESS. */
  readonly files = new Map<number, FileBytes>();
  readonly readCallback: number;
  readonly #memory: Instance['exports']['memory'];
  readonly #constants = new Map<string, number>();
  #view: DataView;

  constructor({ exports }: Instance, addFunction: (callback: Api['free'], signature: string) => number) {
    this.api = { ...exports } as unknown as Api;
    this.#memory = exports.memory;
    this.#view = new DataView(this.#memory.buffer);
    this.api.PDFiumExt_Init();
    this.out = this.api.malloc(SCRATCH_BYTES);
    this.readCallback = addFunction((access, position, target, length) => {
      const bytes = this.files.get(access)?.read(position >>> 0, length);
      if (bytes?.length !== length) return 0;
      this.bytes(target, length).set(bytes);
      return 1;
    }, 'iiiii');
  }

  get memoryBytes(): number {
    return this.#view.byteLength;
  }

  /** Growing the memory detaches every view of it. */
  renewViews(): void {
    this.#view = new DataView(this.#memory.buffer);
  }

  /** A view that is good until the next call into PDFium. */
  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.#view.buffer, address, length);
  }

  float(index: number): number {
    return this.#view.getFloat32(this.out + index * 4, true);
  }

  double(index: number): number {
    return this.#view.getFloat64(this.out + index * 8, true);
  }

  int(index: number): number {
    return this.#view.getInt32(this.out + index * 4, true);
  }

  matrix(): Matrix {
    return [this.float(0), this.float(1), this.float(2), this.float(3), this.float(4), this.float(5)];
  }

  /** Runs a function that fills a buffer with a terminated string and returns the bytes that it needs. */
  text(fill: (buffer: number, size: number) => number, encoding: 'utf16le' | 'latin1' = 'utf16le'): string {
    const decode = (address: number, size: number): string =>
      this.bytes(address, size).toString(encoding).replace(/\0$/, '');
    const size = fill(this.out, SCRATCH_BYTES);
    if (size <= SCRATCH_BYTES) return decode(this.out, Math.max(0, size));
    const buffer = this.api.malloc(size);
    const text = decode(buffer, fill(buffer, size));
    this.api.free(buffer);
    return text;
  }

  save(document: number): Uint8Array {
    const { api } = this;
    const writer = api.PDFiumExt_OpenFileWriter();
    api.PDFiumExt_SaveAsCopy(document, writer);
    const size = api.PDFiumExt_GetFileWriterSize(writer);
    const buffer = api.malloc(size);
    api.PDFiumExt_GetFileWriterData(writer, buffer, size);
    const bytes = new Uint8Array(this.bytes(buffer, size));
    api.free(buffer);
    api.PDFiumExt_CloseFileWriter(writer);
    return bytes;
  }

  /** The address of a string that is never freed, for keys that are asked for often. */
  constant(text: string): number {
    let address = this.#constants.get(text);
    if (address === undefined) this.#constants.set(text, (address = this.#copy(text)));
    return address;
  }

  withString<T>(text: string, use: (address: number) => T): T {
    const address = this.#copy(text);
    const result = use(address);
    this.api.free(address);
    return result;
  }

  #copy(text: string): number {
    const bytes = Buffer.from(`${text}\0`);
    const address = this.api.malloc(bytes.length);
    this.bytes(address, bytes.length).set(bytes);
    return address;
  }
}

let loading: Promise<Pdfium> | undefined;

/** This thread's PDFium. Once a call has thrown, its state is unknown and the thread must be replaced. */
export function loadPdfium(memoryMb: number): Promise<Pdfium> {
  return (loading ??= instantiate(memoryMb));
}

async function instantiate(memoryMb: number): Promise<Pdfium> {
  const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve('@embedpdf/pdfium/pdfium.wasm'))));
  let pdfium: Pdfium | undefined = undefined;
  let instance: Instance | undefined;
  const { pdfium: runtime } = await init({
    print: () => {},
    printErr: () => {},
    instantiateWasm(imports: Imports, receive: (instance: Instance) => void) {
      const system = imports.env;
      const grow = system.emscripten_resize_heap;
      // Throwing, where a refusal would let PDFium go on and return a page with parts missing.
      system.emscripten_resize_heap = (bytes) => {
        if (bytes >>> 0 > memoryMb * 2 ** 20 || !grow(bytes)) throw outOfMemory(memoryMb);
        pdfium?.renewViews();
        return true;
      };
      instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
  });
  pdfium = new Pdfium(instance!, runtime.addFunction);
  return pdfium;
}
