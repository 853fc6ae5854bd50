import { kindOf, messageOf } from '@pagelake/errors';
import { prune, withAttachments, type Document, type Places } from '@pagelake/forget';
import { localFile } from '@pagelake/sources';
import { goneFrom } from './gone.ts';

/** A watcher spends at most a tenth of its time on the listings that pruning needs. */
const REST_FACTOR = 9;

/** Removes the files that are gone from the inputs. */
export class Pruner {
  /** Files removed so far, attachments included. */
  count = 0;
  readonly #inputs: readonly string[];
  readonly #places: Places;
  readonly #record: (fileIds: string[]) => Promise<void>;
  #missing = new Set<string>();
  #refusals = new Set<string>();
  #nextLook = 0;

  /** `record` is told of the files before they go. */
  constructor(inputs: readonly string[], places: Places, record: (fileIds: string[]) => Promise<void>) {
    this.#inputs = inputs;
    this.#places = places;
    this.#record = record;
  }

  /** For a single run. If any input is refused, it throws and nothing is removed. */
  async once(): Promise<void> {
    await this.#remove(await goneFromAll(this.#inputs, this.#places));
  }

  /**
   * For a watcher, after each scan. A file goes when two listings in a row lack it, as a program that saves a file may
   * take it away for a moment. A refusal is only a warning. Returns the ids of the files that went.
   */
  async look(): Promise<string[]> {
    const startedAt = Date.now();
    if (startedAt < this.#nextLook) return [];
    const lists: Document[][] = [];
    const refusals = new Set<string>();
    for (const input of this.#inputs) {
      try {
        lists.push(await goneFromAll([input], this.#places));
      } catch (error) {
        if (kindOf(error) !== 'halt' && kindOf(error) !== 'usage') throw error;
        refusals.add(messageOf(error));
      }
    }
    for (const refusal of refusals.difference(this.#refusals)) this.#places.log.warn(refusal);
    this.#refusals = refusals;
    this.#nextLook = Date.now() + (Date.now() - startedAt) * REST_FACTOR;

    const gone = lists.flat();
    const removed = await this.#remove(gone.filter(({ file_id }) => this.#missing.has(file_id)));
    this.#missing = new Set(gone.map(({ file_id }) => file_id)).difference(new Set(removed));
    return removed;
  }

  async #remove(gone: Document[]): Promise<string[]> {
    if (gone.length === 0) return [];
    const documents = await withAttachments(this.#places.lake, gone);
    const fileIds = documents.map(({ file_id }) => file_id);
    await this.#record(fileIds);
    await prune(documents, this.#places);
    this.count += documents.length;
    for (const { file_id, path } of documents) this.#places.log.info({ file_id, file: path }, 'pruned');
    return fileIds;
  }
}

/** Each file once, also where the inputs overlap. */
export async function goneFromAll(inputs: readonly string[], { settings, lake }: Places): Promise<Document[]> {
  const gone = new Map<string, Document>();
  for (const input of inputs) {
    // A shell's glob can give thousands of files, each of which is there and covers nothing else.
    if (await localFile(input, '')) continue;
    for (const document of await goneFrom(input, settings, lake)) gone.set(document.file_id, document);
  }
  return [...gone.values()];
}
