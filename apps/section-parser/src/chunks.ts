import { setImmediate as nextTurn } from 'node:timers/promises';
import { chunksOf, ESTIMATE, type Chunk, type ChunkSource } from '@pagelake/chunks';
import { locationsOf, type Settings } from '@pagelake/config';
import { Embedder, embedOnce, findModel, loadTokenizer, type ModelTokenizer } from '@pagelake/embeddings';
import { PagelakeError } from '@pagelake/errors';
import type { Row } from '@pagelake/lake';
import { checksumOf } from '@pagelake/models';
import { openStore, sha256 } from '@pagelake/storage';

export interface Chunker {
  /** The rows of `pdf_chunks`, from the rows of `pdf_sections` as the last processor left them. */
  rows(fileId: string, sections: readonly Row[]): Promise<Row[]>;
  close(): Promise<void>;
}

/** Five decimals change a similarity by far less than a quantized model's own error, and make events much smaller. */
const PRECISION = 1e5;

/** Undefined unless the setting `chunks` is given. Throws a `usage` error if its model cannot be had. */
export async function openChunker(settings: Settings): Promise<Chunker | undefined> {
  if (!settings.chunks) return undefined;
  const { max_tokens, overlap_tokens, embedding_model } = settings.chunks;
  const model = embedding_model ? await openModel(embedding_model, max_tokens, settings) : undefined;
  const limits = { maxTokens: max_tokens, overlapTokens: overlap_tokens };

  return {
    async rows(fileId, sections) {
      const chunks: Chunk[] = [];
      for (const chunk of chunksOf(sections.map(sourceOf), limits, model?.tokenizer ?? ESTIMATE)) {
        chunks.push(chunk);
        // Counting a long file's tokens must not hold up the heartbeats.
        await nextTurn();
      }
      const vectors = await model?.vectors(fileId, chunks);
      const seen = new Map<string, number>();
      return chunks.map(({ input: _input, ...chunk }, at) => {
        const repeat = seen.get(chunk.text) ?? 0;
        seen.set(chunk.text, repeat + 1);
        return {
          ...chunk,
          chunk_id: sha256(`${fileId} ${repeat} ${chunk.text}`).slice(0, 32),
          chunk_number: at + 1,
          embedding: vectors && Array.from(vectors[at]!, (value) => Math.round(value * PRECISION) / PRECISION),
          embedding_model: model?.embedder.model.name,
        };
      });
    },
    close: async () => model?.embedder.close(),
  };
}

interface OpenModel {
  tokenizer: ModelTokenizer;
  embedder: Embedder;
  vectors(fileId: string, chunks: Chunk[]): Promise<Float32Array[]>;
}

async function openModel(name: string, maxTokens: number, settings: Settings): Promise<OpenModel> {
  const model = await findModel(name, settings);
  const tokenizer = await loadTokenizer(model);
  if (maxTokens > tokenizer.limit) {
    const message = `chunks.max_tokens is ${maxTokens}, but ${name} takes at most ${tokenizer.limit} tokens.`;
    throw new PagelakeError('usage', 'bad_settings', message);
  }
  const files = [model.network, model.tokenizer, model.pooling].filter((path) => path !== undefined);
  const fingerprint = (await Promise.all(files.map((path) => checksumOf(path)))).join();
  const cache = await openStore(locationsOf(settings).cache, settings);
  const embedder = await Embedder.start(model);
  const source = { fingerprint, embed: (texts: string[]) => embedder.embed(texts) };
  const inputOf = ({ input }: Chunk): string => input;
  return { tokenizer, embedder, vectors: (fileId, chunks) => embedOnce(chunks.map(inputOf), fileId, source, cache) };
}

function sourceOf(row: Row): ChunkSource {
  return {
    value: String(row.value),
    kind: String(row.kind),
    paragraph_number: Number(row.paragraph_number),
    page_number: Number(row.page_number),
    last_page_number: Number(row.last_page_number ?? row.page_number),
    section_path: (row.section_path ?? []) as string[],
  };
}
