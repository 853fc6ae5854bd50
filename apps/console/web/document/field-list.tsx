import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { FieldTable, FieldValue } from '../../src/content-api.ts';
import { counted } from '../format.ts';
import { linkWith } from '../location.ts';
import { Icon } from '../ui/icon.tsx';
import { Badge } from '../ui/labels.tsx';
import { revealChosen } from './reveal.ts';
import type { Selection } from './section-list.tsx';

/** Values go by their place in this list, from 1. */
export const valuesOf = (tables: FieldTable[]): FieldValue[] => tables.flatMap(({ values }) => values);

export function FieldList({ tables, selection }: { tables: FieldTable[]; selection: Selection }): VNode {
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => revealChosen(list.current?.closest('.text')), [selection.chosen]);
  const numbers = new Map(valuesOf(tables).map((value, at) => [value, at + 1]));
  const shown = (values: FieldValue[] | undefined): VNode | VNode[] =>
    values?.map((value) => <Value value={value} number={numbers.get(value)!} selection={selection} />) ?? (
      <span class="absent">No value</span>
    );
  const byField = (values: FieldValue[]): Map<string, FieldValue[]> => Map.groupBy(values, ({ field }) => field);
  return (
    <div ref={list} class="extracted">
      {tables.map(({ name, has_items, fields, values }) => (
        <section aria-label={name}>
          <h2>{name}</h2>
          {has_items ? (
            <div class="grid">
              <table>
                <tr>
                  {fields.map((field) => (
                    <th>{field}</th>
                  ))}
                </tr>
                {[...Map.groupBy(values, ({ item_number }) => item_number).values()].map(byField).map((item) => (
                  <tr>
                    {fields.map((field) => (
                      <td>{shown(item.get(field))}</td>
                    ))}
                  </tr>
                ))}
              </table>
            </div>
          ) : (
            <dl class="facts">
              {fields.map((field) => (
                <div>
                  <dt>{field}</dt>
                  <dd>{shown(byField(values).get(field))}</dd>
                </div>
              ))}
            </dl>
          )}
        </section>
      ))}
    </div>
  );
}

function Value({ value, number, selection }: { value: FieldValue; number: number; selection: Selection }): VNode {
  return (
    <button
      class="value"
      data-tone={value.verified ? 'completed' : 'partial'}
      aria-current={number === selection.chosen}
      onClick={() => selection.choose(number)}
      onPointerEnter={() => selection.hover(number)}
      onPointerLeave={() => selection.hover(undefined)}
    >
      <span dir="auto">{value.value}</span>
      {!value.verified && (
        <small>
          <Icon name="alert" />
          Unverified
        </small>
      )}
    </button>
  );
}

export function FieldTally({ values }: { values: FieldValue[] }): VNode {
  const unverified = values.filter(({ verified }) => !verified).length;
  return (
    <p class="reading">
      <Badge tone="completed">{counted(values.length - unverified, 'verified value')}</Badge>
      {unverified > 0 && <Badge tone="partial">{counted(unverified, 'unverified value')}</Badge>}
      <small>Choose a value to see its source.</small>
    </p>
  );
}

/** What the chosen value rests on. */
export function Evidence({ value }: { value: FieldValue }): VNode {
  const { verified, quote, page_number: page, paragraph_number: section } = value;
  return (
    <div class="evidence" role="status" data-tone={verified ? 'completed' : 'partial'}>
      <p>
        <b>{verified ? `Found on page ${page}.` : 'This value could not be verified in the document.'}</b>{' '}
        {!verified && (quote ? 'The model quoted:' : 'The model gave no quotation.')}{' '}
        {section !== null && (
          <a href={linkWith({ show: '', value: '', page, section, mark: quote })}>Show its section</a>
        )}
      </p>
      {quote && <q dir="auto">{quote}</q>}
    </div>
  );
}
