import { expect, test } from 'vitest';
import { linkTarget, markdownLinksIn, placeLinks, withMarkdownLinks } from '../src/index.ts';

const url = 'https://example.org/a';

test('a link goes to the one of several equal words that is nearest its start', () => {
  const text = 'The form is long. Get the form today.';
  expect(withMarkdownLinks(text, [{ url, text: 'form', start: 24 }])).toBe(
    `The form is long. Get the [form](${url}) today.`,
  );
});

test('the lines of a link that wraps become one link, also over a dropped hyphen', () => {
  const parts = [
    { url, text: 'house regu-', start: 4 },
    { url, text: 'lations', start: 16 },
  ];
  expect(placeLinks('See house regulations.', parts)).toEqual([{ url, text: 'house regulations', start: 4 }]);
});

test('a link whose words are gone is dropped', () => {
  expect(placeLinks('Write to [EMAIL].', [{ url: 'mailto:a@b.org', text: 'a@b.org', start: 9 }])).toEqual([]);
});

test('brackets and bars do not break the Markdown, and a link in Markdown is not wrapped again', () => {
  expect(withMarkdownLinks('See [1].', [{ url: `${url}_(b|c)`, text: '[1]', start: 4 }])).toBe(
    `See [\\[1\\]](${url}_%28b%7Cc%29).`,
  );
  const written = `See [this](${url}).`;
  expect(markdownLinksIn(written).map((link) => link.url)).toEqual([url]);
  expect(withMarkdownLinks(written, markdownLinksIn(written))).toBe(written);
});

test('only addresses on the web, of mail and of telephones are targets', () => {
  const given = ['javascript:alert(1)', 'file:///etc/x', ' www.example.org/a b ', 'mailto:a@b.org'];
  expect(given.map(linkTarget)).toEqual([null, null, 'http://www.example.org/a%20b', 'mailto:a@b.org']);
});
