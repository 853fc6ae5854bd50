import { basename } from 'node:path';
import type { Settings } from '@pagelake/config';
import { usesDatabricks } from '@pagelake/databricks/enabled';
import type { Embedder } from '@pagelake/embeddings';
import { PagelakeError } from '@pagelake/errors';
import { withoutTaken, type Lake, type TableDefinition } from '@pagelake/lake';
import { bm25 } from './bm25.ts';
import { DATABRICKS, DUCKDB, type Dialect } from './dialect.ts';
import { fuse } from './fuse.ts';
import { conditionOf, hitsOf, rowsOf, type Filters, type Hit, type Ranked, type Sql } from './passages.ts';
import { referenceWeight } from './references.ts';
import { termsOf } from './terms.ts';

export type Match = 'ranked' | 'semantic' | 'hybrid';

export interface SearchRequest extends Filters {
  query: string;
  /** By default `hybrid` where the lake has embeddings, and `ranked` elsewhere. */
  match?: Match;
  /** 10 by default, and at most `MOST_HITS`. */
  limit?: number;
}

export interface SearchResult {
  match: Match;
  /** The best first. */
  hits: Hit[];
  /** Sentences for the user about what the search could not cover. */
  notes: string[];
}

/** Each hit's file is a parameter of one statement, and a warehouse takes 256. */
export const MOST_HITS = 200;
/** Each term is a column for every passage. */
const MOST_TERMS = 32;
/** How many of each ranking's best take part in a fusion. */
const FUSED = 50;

/** Ranked search over a lake. The SQL engine does the work, so only the best passages ever reach this process. */
export class Searcher {
  readonly #lake: Lake;
  readonly #settings: Settings;
  readonly #dialect: Dialect;
  readonly #embedders = new Map<string, Promise<Embedder>>();

  constructor(lake: Lake, settings: Settings) {
    this.#lake = lake;
    this.#settings = settings;
    this.#dialect = usesDatabricks(settings) ? DATABRICKS : DUCKDB;
  }

  /** Throws a `usage` error for a bad request, with the code `no_embeddings` if the lake cannot match by meaning. */
  async search({ query, match: asked, limit = 10, ...filters }: SearchRequest): Promise<SearchResult> {
    if (query.trim() === '') throw new PagelakeError('usage', 'bad_settings', 'The query is empty.');
    if (!Number.isInteger(limit) || limit < 1 || limit > MOST_HITS) {
      throw new PagelakeError('usage', 'bad_settings', `A ranked search gives from 1 to ${MOST_HITS} results.`);
    }
    const tables = withoutTaken(await this.#lake.tables());
    const [sections, chunks] = ['pdf_sections', 'pdf_chunks'].map((name) => tables.find((t) => t.name === name));
    if (!sections) {
      throw new PagelakeError('halt', 'no_lake', 'The lake has no sections. Check --out, or start with: pagelake run');
    }
    const { model, files, embedded, chunked } = await this.#coverage(chunks);
    const match = asked ?? (model ? 'hybrid' : 'ranked');
    const depth = match === 'hybrid' ? Math.max(limit, FUSED) : limit;
    const rankings: Ranked[][] = [];
    const notes: string[] = [];

    if (match !== 'ranked') {
      if (!chunks || !model) throw noEmbeddings(match);
      rankings.push(await this.#byMeaning(query, model, conditionOf(chunks, filters), depth));
      if (embedded < files) {
        notes.push(
          `A search by meaning covers only ${embedded} of ${files} files: the others have no embeddings of ${model}. ${REDO}`,
        );
      }
    }
    if (match !== 'semantic') {
      const terms = termsOf(query);
      if (terms.length > MOST_TERMS) notes.push(`Only the first ${MOST_TERMS} words of the query were looked for.`);
      const passages = passagesOf(
        chunked > 0 ? chunks : undefined,
        (!chunked || chunked < files) && sections,
        filters,
        this.#dialect,
      );
      const sql = terms.length > 0 && bm25(passages, terms.slice(0, MOST_TERMS), depth, this.#dialect);
      rankings.unshift(sql ? await rowsOf<Ranked>(this.#lake, sql) : []);
    }
    const best = (match === 'hybrid' ? fuse(...rankings) : rankings[0]!).slice(0, limit);
    return { match, hits: await hitsOf(this.#lake, best, sections), notes };
  }

  /** Ends the embedding model's worker. The lake stays open. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.#embedders.values()].map(async (embedder) => (await embedder).close()));
  }

  /** How many files have chunks, and the model to search by: the one of the settings, else that of most files. */
  async #coverage(
    chunks: TableDefinition | undefined,
  ): Promise<{ model?: string; files: number; embedded: number; chunked: number }> {
    if (!chunks) return { files: 0, embedded: 0, chunked: 0 };
    const text = `
      SELECT c.file_id IS NOT NULL AS chunked, c.embedding_model AS model, count(*) AS files
      FROM (SELECT DISTINCT file_id FROM pdf_sections) AS s
      LEFT JOIN (SELECT file_id, embedding_model FROM pdf_chunks WHERE chunk_number = 1) AS c ON c.file_id = s.file_id
      GROUP BY 1, 2 ORDER BY 3 DESC, 2`;
    type Group = { chunked: boolean; model: string | null; files: number };
    const groups = await rowsOf<Group>(this.#lake, { text, parameters: [] });
    const filesIn = (some: Group[]): number => some.reduce((sum, { files }) => sum + files, 0);
    const best = groups.find(({ model }) => model && this.#configured(model)) ?? groups.find(({ model }) => model);
    return {
      model: best?.model ?? undefined,
      files: filesIn(groups),
      embedded: best?.files ?? 0,
      chunked: filesIn(groups.filter(({ chunked }) => chunked)),
    };
  }

  /** The model of the settings, if it is this one. Its folder may be elsewhere than on the machine that wrote the lake. */
  #configured(model: string): string | undefined {
    const given = this.#settings.chunks?.embedding_model;
    return given && basename(given) === basename(model) ? given : undefined;
  }

  async #byMeaning(query: string, model: string, condition: Sql, limit: number): Promise<Ranked[]> {
    if (!this.#embedders.has(model)) {
      const starting = import('@pagelake/embeddings').then(async ({ Embedder, findModel }) =>
        Embedder.start(await findModel(this.#configured(model) ?? model, this.#settings)),
      );
      this.#embedders.set(model, starting);
      starting.catch(() => this.#embedders.delete(model));
    }
    const [vector] = await (await this.#embedders.get(model)!).embed([query]);
    const score = `${referenceWeight(this.#dialect.last('section_path'))} * ${this.#dialect.dot('embedding', [...vector!])}`;
    const text = `SELECT file_id, true AS chunk, chunk_number AS place, ${score} AS score FROM pdf_chunks
      WHERE embedding_model = ? AND ${condition.text} ORDER BY score DESC, file_id, place LIMIT ${limit}`;
    return rowsOf<Ranked>(this.#lake, { text, parameters: [model, ...condition.parameters] });
  }
}

const REDO = 'To embed the files that are in the lake, run: pagelake run --mode outdated --config FILE';

function noEmbeddings(match: Match): PagelakeError {
  const message =
    `A ${match} search needs embeddings, and this lake has none. A ranked search works without them. ` +
    `Put "chunks: { embedding_model: Xenova/all-MiniLM-L6-v2 }" in a settings file. ${REDO}`;
  return new PagelakeError('usage', 'no_embeddings', message);
}

/** The chunks, each with its headings, and the sections of the files that have no chunks. */
function passagesOf(
  chunks: TableDefinition | undefined,
  sections: TableDefinition | false,
  filters: Filters,
  dialect: Dialect,
): Sql {
  const select = (table: TableDefinition, columns: string, heading: string, also = ''): Sql => {
    const { text, parameters } = conditionOf(table, filters);
    return {
      text: `SELECT file_id, ${columns}, ${heading} AS heading FROM ${table.name} WHERE ${text} ${also}`,
      parameters,
    };
  };
  const headed = "concat_ws(' ', CAST(section_path AS STRING), text)";
  const unchunked = chunks && 'AND file_id NOT IN (SELECT file_id FROM pdf_chunks WHERE chunk_number = 1)';
  const parts = [
    chunks && select(chunks, `true AS chunk, chunk_number AS place, ${headed} AS text`, dialect.last('section_path')),
    sections && select(sections, 'false AS chunk, paragraph_number AS place, value AS text', 'section_name', unchunked),
  ].filter((part) => !!part);
  return {
    text: parts.map(({ text }) => text).join(' UNION ALL '),
    parameters: parts.flatMap(({ parameters }) => parameters),
  };
}
