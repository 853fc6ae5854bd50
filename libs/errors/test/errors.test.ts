import { expect, it } from 'vitest';
import { codeOf, diskFull, kindOf, messageOf } from '../src/index.ts';

it('halts on a full disk, and keeps the cause', () => {
  const cause = new Error('ENOSPC');
  const error = diskFull('/lake', cause);
  expect([kindOf(error), codeOf(error), error.cause]).toEqual(['halt', 'disk_full', cause]);
  expect(messageOf(error)).toContain('/lake');
});

it.each([new Error('a bug'), 'a string', null])('takes %s for transient, with no code', (thrown) => {
  expect([kindOf(thrown), codeOf(thrown)]).toEqual(['transient', undefined]);
});

it('names an error that has no message by its code, or else its class', () => {
  expect(messageOf(Object.assign(new AggregateError([]), { code: 'ECONNREFUSED' }))).toBe('ECONNREFUSED');
  expect(messageOf(new RangeError())).toBe('RangeError');
});
