import { posix } from 'node:path';
import AdmZip from 'adm-zip';
import type { ReadingOptions } from '../model.ts';
import { elements, type Element } from '../tree.ts';
import { parseXml, type Streamed } from './xml.ts';

interface Relationship {
  /** The last word of its type, such as `styles`. */
  type: string;
  target: string;
  external: boolean;
}

const keyOf = (path: string): string => path.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();

/** The ZIP container of an Office file. Only the parts that are asked for are unpacked. */
export class Package {
  readonly options: ReadingOptions;
  readonly #entries: Map<string, AdmZip.IZipEntry>;
  readonly #parts = new Map<string, Part>();

  constructor(bytes: Buffer, options: ReadingOptions) {
    this.options = options;
    this.#entries = new Map(new AdmZip(bytes).getEntries().map((entry) => [keyOf(entry.entryName), entry]));
  }

  has(path: string): boolean {
    return this.#entries.has(keyOf(path));
  }

  bytes(path: string): Buffer | undefined {
    const entry = this.#entries.get(keyOf(path));
    // Unpacking stops at the declared size, so an entry that lies about it gets no further.
    if (entry) this.options.spend(Math.max(entry.header.size, entry.header.compressedSize));
    return entry?.getData();
  }

  /** The empty path is the package itself. */
  part(path: string): Part {
    if (!this.#parts.has(path)) this.#parts.set(path, new Part(this, path));
    return this.#parts.get(path)!;
  }
}

/** A file in the package, and what it points to. */
export class Part {
  readonly path: string;
  readonly options: ReadingOptions;
  readonly #package: Package;
  #relationships: Map<string, Relationship> | undefined;
  #kept: Element | undefined;

  constructor(container: Package, path: string) {
    this.#package = container;
    this.path = path;
    this.options = container.options;
  }

  bytes(): Buffer | undefined {
    return this.#package.bytes(this.path);
  }

  /** Each call unpacks the part again and counts towards the limit, so a part that is used very often ends the file. */
  xml(streamed?: Streamed): Element | undefined {
    const bytes = this.bytes();
    return bytes && parseXml(bytes, streamed);
  }

  /** For a part that many others share and that gives no text, such as a slide's layout. */
  sharedXml(): Element | undefined {
    return (this.#kept ??= this.xml());
  }

  /** Throws when the part is not there, for one without which the document would lose content unnoticed. */
  requiredXml(streamed?: Streamed): Element {
    const root = this.xml(streamed);
    if (!root) throw new Error(`${this.path} is missing or empty`);
    return root;
  }

  /** The address of a link. */
  url(id: string | undefined): string | undefined {
    const found = this.#all().get(id ?? '');
    if (!found?.external) return undefined;
    this.options.spend(found.target.length);
    return found.target;
  }

  byId(id: string | undefined): Part | undefined {
    return this.#follow(this.#all().get(id ?? ''));
  }

  byType(type: string): Part | undefined {
    return this.#follow(
      this.#all()
        .values()
        .find((found) => found.type === type),
    );
  }

  #follow(found: Relationship | undefined): Part | undefined {
    if (!found || found.external) return undefined;
    return this.#package.part(
      posix.resolve('/', posix.dirname(this.path), found.target.replaceAll('\\', '/')).slice(1),
    );
  }

  #all(): Map<string, Relationship> {
    if (this.#relationships) return this.#relationships;
    const list = this.#package.bytes(
      posix.join(posix.dirname(this.path), '_rels', `${posix.basename(this.path)}.rels`),
    );
    return (this.#relationships = new Map(
      elements(list && parseXml(list)).map(({ attributes: { Id = '', Type = '', Target = '', TargetMode } }) => [
        Id,
        { type: Type.slice(Type.lastIndexOf('/') + 1), target: Target, external: TargetMode === 'External' },
      ]),
    ));
  }
}
