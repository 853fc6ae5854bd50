import { expect, it } from 'vitest';
import * as z from 'zod';
import { checkSchema } from '../../../test/support/claude-schemas.ts';
import { columnsOf, planOf } from '../src/plan.ts';
import { replySchemaOf } from '../src/request.ts';

const plan = (properties, rest = {}) =>
  planOf({ type: 'object', properties, ...rest }, { table: 'bills', part_characters: 2000, keep_unverified: true });
const typesOf = (table) => columnsOf(table).map(({ name, type }) => `${name} ${type}`);

it('gives each value a typed column, and each array of objects a table', () => {
  const made = plan(
    {
      'Invoice No': { anyOf: [{ type: 'string' }, { type: 'null' }], default: null },
      issued: { type: ['string', null], format: 'date' },
      paid: { type: 'boolean' },
      currency: { enum: ['EUR', 'USD', null] },
      seller: { $ref: '#/$defs/Party' },
      rates: { type: 'array', items: { type: 'number' } },
      Lines: { type: 'array', minItems: 1, items: { properties: { count: { type: 'integer' } } } },
    },
    { required: ['issued'], $defs: { Party: { type: 'object', properties: { name: { type: 'string' } } } } },
  );
  expect(typesOf(made.main)).toEqual([
    'Invoice_No string',
    'issued timestamp',
    'paid boolean',
    'currency string',
    'seller_name string',
    'rates array<double>',
  ]);
  expect(made.items.map((table) => [table.name, ...typesOf(table)])).toEqual([
    ['bills_lines', 'item_number integer', 'count long'],
  ]);
  checkSchema(replySchemaOf(made));
});

it('sends a schema that the API takes, where 40 nullable fields would be refused', () => {
  const properties = Object.fromEntries(
    Array.from({ length: 40 }, (_, at) => [`f${at}`, { type: ['string', 'null'] }]),
  );
  const whole = { type: 'object', properties, additionalProperties: false };
  expect(() => checkSchema(whole)).toThrow('optional');
  expect(() => checkSchema({ ...whole, required: Object.keys(properties) })).toThrow('union');
  expect(() => checkSchema(replySchemaOf(plan(properties)))).not.toThrow();
});

it('reads what a library generates', () => {
  const schema = z.toJSONSchema(
    z.object({ total: z.number().nullable(), kind: z.enum(['bill', 'credit']).optional() }),
  );
  expect(typesOf(plan(schema.properties, schema).main)).toEqual(['total double', 'kind string']);
});

it.each([
  [{ total: { type: 'number', minimum: 0 } }, 'at total: Claude does not support bounds such as "minimum"'],
  [{ a: { properties: { b: { type: 'string', maxLength: 3 } } } }, 'at a.b: Claude does not support bounds'],
  [{ a: { type: 'array', minItems: 2, items: { type: 'string' } } }, 'minItems'],
  [{ a: { $ref: '#/properties/a' } }, 'recursive'],
  [{ a: { $ref: 'other.json' } }, 'another file'],
  [{ a: { type: 'object' } }, 'additionalProperties'],
  [{ a: { type: 'string', format: 'iban' } }, 'the format "iban"'],
  [{ a: { type: 'string', pattern: '(?=x)' } }, 'lookaround'],
  [{ a: { type: 'date' } }, '{ type: string, format: date }'],
  [{ a: { type: 'string', descripton: 'x' } }, 'the keyword "descripton"'],
  [{ a: { type: ['string', 'number'] } }, 'one type'],
  [{ a: { enum: ['x', {}] } }, 'plain string'],
  [{ a: { items: { properties: { b: { items: { properties: { c: { type: 'string' } } } } } } } }, 'inside an array'],
  [{ file_id: { type: 'string' } }, 'has a column "file_id" already'],
  [{ a_b: { type: 'string' }, a: { properties: { B: { type: 'string' } } } }, 'has a column "a_B" already'],
])('refuses %j', (properties, reason) => {
  expect(() => plan(properties)).toThrow(reason);
});
