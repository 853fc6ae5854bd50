import { count } from '@pagelake/config/kinds';
import { findTreatments, trainedModel } from '@pagelake/taxa';
import type { Processor, ProcessorConfig, ProcessorContext, Row, TableDeclaration } from '../api.ts';
import { paramsOf } from '../params.ts';

const TAXA: TableDeclaration = {
  name: 'taxa',
  columns: [
    { name: 'taxon', type: 'string', nullable: false },
    { name: 'description', type: 'string', nullable: false },
    { name: 'source', type: 'map<string,string>', nullable: false },
    { name: 'line_number', type: 'integer' },
    { name: 'paragraph_number', type: 'integer' },
    { name: 'page_number', type: 'integer' },
    { name: 'empirical_page_number', type: 'string' },
  ],
};

/** Fills `taxa` with the treatments in taxonomic literature. The sections pass through unchanged. */
export class TaxaExtractor implements Processor {
  readonly tables = [TAXA];
  readonly #model = trainedModel();
  readonly #leastWords: number;

  constructor(config: ProcessorConfig, docColumn: string) {
    if (docColumn !== 'value') throw new Error('it reads sections, so it belongs in phase_2.');
    this.#leastWords = paramsOf(config, { min_description_words: count(0).default(0) }).min_description_words;
  }

  process(rows: Row[], context: ProcessorContext): Row[] {
    const { doc_id, url, db_name } = context.document;
    const sections = rows.map(({ value, kind }) => ({ value: String(value), kind: String(kind) }));
    const taxa = findTreatments(sections, this.#model)
      .filter(({ description }) => description.split(/\s+/).length >= this.#leastWords)
      .map(({ taxon, description, section }) => {
        const { line_number, paragraph_number, page_number, empirical_page_number } = rows[section]!;
        const source = { doc_id, url, db_name };
        return { taxon, description, source, line_number, paragraph_number, page_number, empirical_page_number };
      });
    context.write(TAXA.name, taxa);
    return rows;
  }
}
