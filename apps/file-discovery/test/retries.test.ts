import { settingsFrom } from '@pagelake/config';
import { describe, expect, it } from 'vitest';
import { decide } from '../src/decide.ts';
import { recall } from '../src/memory.ts';

/** The decision on a failed file whose tries have run out. */
async function decision(columns, values = {}) {
  const row = { file_id: 'a', file_path: '/in/a.pdf', processing_status: 'failed', processing_attempts: 9, ...columns };
  const known = await recall({ read: () => [row] }, ['a']);
  return decide(known.get('a'), settingsFrom({ ocr: 'never', ...values }));
}

describe.each([
  ['password_needed', { password: 'x' }, 'The PDF is encrypted and needs a password. Give it with --password.'],
  [
    'password_needed',
    { password: 'x' },
    'The PDF is encrypted and the password is wrong. Give the right one with --password.',
  ],
  [
    'unknown_encoding',
    { text_encoding: 'gbk' },
    'Line 1 is neither UTF-8 nor Windows-1252. Save it as UTF-8, or name its code page with --text-encoding (text_encoding), such as gbk, shift_jis or windows-1251.',
  ],
  ['ocr_is_off', { ocr: 'auto' }, 'Page 1: The page needs OCR, which is turned off (--ocr never): no text layer.'],
])('a file that failed with %s', (code, remedy, released) => {
  it.each([
    ['its code, whatever the message', { last_error: 'Other words.', last_error_code: code }],
    ['the message alone, as release 0.1.0 stored it', { last_error: released }],
  ])('is tried again once the setting is given, by %s', async (_, columns) => {
    expect(await decision(columns)).toBe('leave');
    expect(await decision(columns, remedy)).toBe('retry');
  });
});

it.each(['blob_missing', null])('does not take a mention of a password for the need of one (code %s)', async (code) => {
  const columns = { last_error: '/srv/passwords/a is not in the blob store.', last_error_code: code };
  expect(await decision(columns, { password: 'x' })).toBe('leave');
});
