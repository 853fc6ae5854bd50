import { choice, list, text } from '@pagelake/config/kinds';
import { linkColumns, linksOfRow, readingsOfTarget } from '@pagelake/document';
import { isSupportedCountry, type CountryCode } from 'libphonenumber-js/max';
import * as z from 'zod';
import type { ColumnDeclaration, Processor, ProcessorConfig, Row } from '../api.ts';
import { paramsOf } from '../params.ts';
import { findAcrossBreak } from './page-breaks.ts';
import { findPersonalData, PII_TYPES, type Finding, type PiiType } from './personal-data.ts';

/** Flags or redacts e-mail addresses, phone numbers, card numbers, IBANs and US social security numbers. */
export class PiiFilter implements Processor {
  readonly columns: ColumnDeclaration[] = [
    { name: 'has_pii', type: 'boolean' },
    { name: 'pii_types', type: 'array<string>' },
  ];
  readonly #docColumn: string;
  readonly #params: { action: 'redact' | 'flag'; types: PiiType[]; countries: CountryCode[]; replacement?: string };

  constructor(config: ProcessorConfig, docColumn: string) {
    const country = z.custom<CountryCode>(
      (code) => isSupportedCountry(String(code)),
      'must be a code such as US or DE',
    );
    this.#params = paramsOf(config, {
      action: choice('redact', 'flag').default('redact'),
      types: z.preprocess(
        (types) => list().safeParse(types).data ?? types,
        z
          .array(choice(...PII_TYPES))
          .min(1)
          .default([...PII_TYPES]),
      ),
      countries: z.preprocess((codes) => list().safeParse(codes).data ?? codes, z.array(country).default(['US'])),
      replacement: text().optional(),
    });
    this.#docColumn = docColumn;
  }

  get redacts(): string[] {
    const { action, types, countries } = this.#params;
    const local = types.includes('phone') ? countries.map((country) => `phone ${country}`) : [];
    return action === 'redact' ? [...types, ...local] : [];
  }

  process(rows: Row[]): Row[] {
    const searched = rows.map(({ [this.#docColumn]: value }) =>
      typeof value === 'string' ? { text: value, findings: this.#find(value) } : { text: '', findings: [] },
    );
    // Sections have been joined across pages already.
    if (this.#docColumn === 'extracted_text') {
      const pages = searched.filter((page) => page.text !== '');
      pages.slice(1).forEach((page, at) => findAcrossBreak(pages[at]!, page, (both) => this.#find(both)));
    }
    return rows.map((given, at) => {
      const row = { ...given };
      const { text: value, findings } = searched[at]!;
      if (findings.length > 0) row[this.#docColumn] = this.#replace(value, findings);
      if (typeof row.section_name === 'string') row.section_name = this.redact(row.section_name);
      if (Array.isArray(row.section_path)) {
        row.section_path = row.section_path.map((name: unknown) =>
          typeof name === 'string' ? this.redact(name) : name,
        );
      }
      const types = [...findings, ...this.#searchLinks(row)].map(({ type }) => type);
      return { ...row, has_pii: types.length > 0, pii_types: [...new Set(types)] };
    });
  }

  redact(value: string): string {
    return this.#replace(value, this.#find(value));
  }

  /** What the targets of a section's links hold. Redaction takes such links out of the row. */
  #searchLinks(row: Row): Finding[] {
    const links = linksOfRow(row);
    const findings = links.map(({ url }) => readingsOfTarget(url).flatMap((reading) => this.#find(reading)));
    if (links.length > 0 && this.#params.action === 'redact') {
      Object.assign(row, linkColumns(links.filter((_, at) => findings[at]!.length === 0)));
    }
    return findings.flat();
  }

  #find(value: string): Finding[] {
    return findPersonalData(value, this.#params.types, this.#params.countries);
  }

  #replace(value: string, findings: readonly Finding[]): string {
    if (this.#params.action === 'flag') return value;
    let redacted = '';
    let at = 0;
    for (const { type, start, end } of findings) {
      const mark = this.#params.replacement ?? `[${type.toUpperCase()}]`;
      // A value that wraps leaves a mark on each of its lines, so that line numbers and paragraphs stay.
      redacted += value.slice(at, start) + value.slice(start, end).replace(/.+/g, () => mark);
      at = end;
    }
    return redacted + value.slice(at);
  }
}
