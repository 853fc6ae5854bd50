import type { Row } from '@pagelake/lake';
import type { Finding } from './answer.ts';
import type { ValueSchema } from './schema.ts';
import { placesOf, plain, states } from './support.ts';

/** Where a value stands: in a section, or in one cell of a table. */
export interface Place {
  paragraph_number: number;
  page_number: number;
  bbox: unknown;
}

interface Unit {
  place: Place;
  text: string;
  start: number;
}

/** Units as one text, so that a quotation may run from a label into the value beside it. */
class Reading {
  readonly #units: Unit[] = [];
  readonly #text: string;

  constructor(rows: readonly Row[]) {
    let start = 0;
    for (const row of rows) {
      const text = plain(String(row.value ?? ''));
      if (text === '') continue;
      const place = {
        paragraph_number: Number(row.paragraph_number),
        page_number: Number(row.page_number),
        bbox: row.bbox ?? null,
      };
      this.#units.push({ place, text, start });
      start += text.length + 1;
    }
    this.#text = this.#units.map(({ text }) => text).join(' ');
  }

  /** The units that each occurrence of the quotation covers, cut to it. */
  *find(quote: string): Generator<Unit[]> {
    let first = 0;
    for (const at of placesOf(quote, this.#text)) {
      while ((this.#units[first + 1]?.start ?? Infinity) <= at) first++;
      let end = first + 1;
      while ((this.#units[end]?.start ?? Infinity) < at + quote.length) end++;
      yield this.#units.slice(first, end).map((unit) => ({
        ...unit,
        text: unit.text.slice(Math.max(0, at - unit.start), at + quote.length - unit.start),
      }));
    }
  }
}

/** The place of a finding's value. Undefined unless its quotation is in the document and states that value. */
export type Locate = (finding: Finding, schema: ValueSchema) => Place | undefined;

export function locatorOf(sections: readonly Row[], cells: readonly Row[]): Locate {
  const cellsOf = Map.groupBy(cells, (cell) => cell.paragraph_number);
  const byCell = sections.flatMap<Row>(
    (row) =>
      cellsOf.get(row.paragraph_number)?.map((cell) => ({
        ...cell,
        value: cell.text,
        bbox: cell.bbox ?? (cell.page_number === row.page_number ? row.bbox : null),
      })) ?? row,
  );
  const readings = [new Reading(byCell), ...(cells.length > 0 ? [new Reading(sections)] : [])];

  return ({ section, quote, value }, schema) => {
    const wanted = plain(quote);
    const placeIn = (units: Unit[]): Place | undefined => {
      const own = units.findLast(({ text }) => states(text, value, schema));
      if (own) return own.place;
      // Figures of two cells must not be read as one.
      return typeof value === 'string' && states(wanted, value, schema) ? units[0]!.place : undefined;
    };
    for (const reading of readings) {
      let elsewhere: Place | undefined;
      for (const units of reading.find(wanted)) {
        const isNamed = units.some(({ place }) => place.paragraph_number === section);
        const place = isNamed || !elsewhere ? placeIn(units) : undefined;
        if (place && isNamed) return place;
        elsewhere ??= place;
      }
      if (elsewhere) return elsewhere;
    }
    return undefined;
  };
}
