import { describe, expect, it } from 'vitest';
import { joinLines, vocabularyOf } from '../../src/index.ts';
import { normalise } from '../../src/text/normalise.ts';
import { parse, Typesetter } from '../typesetter.ts';

describe('line ends', () => {
  it.each([
    [['an experi-', 'ment'], 'an experiment'],
    [['basidio-', 'spores'], 'basidiospores'],
    [['a well-', 'known case'], 'a well-known case'],
    [['Anglo-', 'Saxon'], 'Anglo-Saxon'],
    [['pre-', 'and post-war'], 'pre- and post-war'],
    [['COVID-', '19'], 'COVID-19'],
    [['10–', '12 mm'], '10–12 mm'],
    [['soft\u00ad', 'ware'], 'software'],
    [['see https://example.org/', 'path'], 'see https://example.org/path'],
    [['日本語の', '文章'], '日本語の文章'],
  ])('joins %j', (lines, joined) => {
    expect(joinLines(lines)).toBe(joined);
  });

  it('follows the spelling that the document has elsewhere', () => {
    expect(joinLines(['co-', 'operate'], vocabularyOf(['They co-operate.']))).toBe('co-operate');
    const broken = new Typesetter().line('The two boards would not co-', 72, 300).line('operate at all.', 72, 312);
    const whole = new Typesetter().line('Later they did co-operate.', 72, 300);
    expect(parse(broken, whole).sections[0]?.value).toBe('The two boards would not co-operate at all.');
  });
});

describe('characters', () => {
  it.each([
    ['eﬃcient ﬂow', 'efficient flow'],
    ['Sch¨on caf´e Mart´ın', 'Schön café Martín'],
    ['it´s `quoted`', 'it´s `quoted`'],
    ['zero\u200bwidth', 'zerowidth'],
  ])('normalises %s', (text, plain) => {
    expect(normalise(text)).toBe(plain);
  });
});
