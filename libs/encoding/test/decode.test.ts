import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../src/decode.ts';

const TEXT = 'Café “Müller” — 5 µm\n\nsecond line\n';
const little = (text: string) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16 LE', little(TEXT)],
    ['UTF-16 LE with a mark', little(`\ufeff${TEXT}`)],
    ['UTF-16 BE', little(TEXT).swap16()],
    ['UTF-16 BE with a mark', little(`\ufeff${TEXT}`).swap16()],
    ['Windows-1252', Buffer.from('Caf\xe9 \x93M\xfcller\x94 \x97 5 \xb5m\n\nsecond line\n', 'latin1')],
    ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['CRLF converted twice', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
    ['a stray NUL', Buffer.from(TEXT.replace('line', 'li\0ne'))],
    ['a DOS end mark', Buffer.from(`${TEXT}\x1a`)],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes)).toBe(TEXT);
  });

  it.each(['Привет, как твои дела сегодня?\n', '这是第一行。\n这是第二行。\n'])(
    'reads %j in unmarked UTF-16',
    (text) => {
      expect(decodeText(little(text))).toBe(text);
    },
  );

  it('reads a Windows-1252 letter that was pasted into UTF-8', () => {
    expect(decodeText(Buffer.concat([Buffer.from('naïve caf'), Buffer.from([0xe9])]))).toBe('naïve café');
  });

  const LEGACY = [
    ['gbk', 'd5e2cac7b5dad2bbd0d0a1a3', '这是第一行。'],
    ['gbk', '636166a8a6', 'café'],
    ['shift_jis', '8365835883678366815b835e', 'テストデータ'],
    ['shift_jis', '82b182ea82cd967b82c582b7', 'これは本です'],
    ['big5', 'b36fac4fb2c4a440a6e6a143', '這是第一行。'],
    ['euc-kr', 'bec8b3e7c7cfbcbcbfe4', '안녕하세요'],
    ['windows-1251', 'cff0e8e2e5f22c20ece8f0', 'Привет, мир'],
    ['windows-1250', '5a61bff3b3e62067ea9c6cb9', 'Zażółć gęślą'],
  ];
  it.each(LEGACY)('reads %s only when it is named', (encoding, hex, text) => {
    const bytes = Buffer.concat([Buffer.from('Notes\r\n'), Buffer.from(hex, 'hex')]);
    expect(() => decodeText(bytes)).toThrow(/^Line 2 is neither UTF-8 nor Windows-1252.*text_encoding/);
    expect(decodeText(bytes, { encoding })).toBe(`Notes\n${text}`);
  });

  it('refuses a named code page that does not fit, and does not apply it to Unicode', () => {
    expect(() => decodeText(Buffer.from('caf\xe9\n', 'latin1'), { encoding: 'gbk' })).toThrow(/Line 1 .* nor gbk/);
    expect(decodeText(Buffer.from(TEXT), { encoding: 'gbk' })).toBe(TEXT);
  });

  it.each(['A informação não é útil.', '«\xa0Déjà créé\xa0»', '¿Qué? ¡Año!', 'Þýðing, hääyö', '5 m³ ± 2 °C ······'])(
    'takes %j for Windows-1252, and says so',
    (text) => {
      const warnings = [];
      expect(decodeText(Buffer.from(text, 'latin1'), { warn: (line) => warnings.push(line) })).toBe(text);
      expect(warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
    },
  );

  it('refuses binary data', () => {
    const noise = createHash('shake256', { outputLength: 4000 }).digest();
    for (const bytes of [noise, Buffer.alloc(100)]) expect(() => decodeText(bytes)).toThrow(/binary data/);
  });
});
