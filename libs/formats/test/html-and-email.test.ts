import { describe, expect, it } from 'vitest';
import { recognise } from '../src/recognise.ts';
import { compound, outline, properties, read } from './files.ts';

const html = (markup) => outline(markup, 'page.html');
const latin1 = (text) => Buffer.from(text, 'latin1');
/** "Да" in Windows-1251. */
const CYRILLIC = '\xc4\xe0';

describe('HTML', () => {
  it('leaves out scripts, navigation and hidden text, and mends careless markup', async () => {
    const page = `<title>T</title><script>no()</script><nav>Home</nav><div class="top-menu"><a href="/">Shop</a></div>
      <h1>Quay</h1><p>Open <del>late</del> daily<br>in May<br><br>Closed<p hidden>Gone
      <ol type=a start=2><li>Two<ul><li>Dot</ul><li><p>Three</ol>
      <table><tr><th colspan=2><font>Costs<tr><td>Gate<td>38</table><footer>Imprint</footer>`;
    expect(await html(page)).toEqual([
      'heading1: Quay',
      'paragraph: Open ~~late~~ daily in May',
      'paragraph: Closed',
      'list_item: b. Two',
      'list_item: Dot',
      'list_item: c. Three',
      'table: | Costs | Costs |\n| --- | --- |\n| Gate | 38 |',
      'footer: Imprint',
    ]);
  });

  it("reads through tables that arrange the page, and knows Word's lists", async () => {
    const word = '<p style="mso-list:l0 level1"><![if !supportLists]><span>·&nbsp;&nbsp;</span><![endif]>Point</p>';
    expect(await html(`<table><tr><td><h2>News</h2><td>${word}<tr><td>End<td></table>`)).toEqual([
      'heading2: News',
      'list_item: Point',
      'paragraph: End',
    ]);
  });

  it('resolves links against the address that the page was saved from', async () => {
    const page =
      '<!-- saved from url=(0021)https://example.org/a/ --><a href="b">Here</a> <a href="javascript:x()">no</a>';
    expect((await read(page, 'a.htm')).pages[0].blocks[0].links).toEqual([
      { url: 'https://example.org/a/b', text: 'Here', start: 0 },
    ]);
  });

  it.each([
    [
      'a declared code page',
      latin1(
        `<!-- <meta charset=gbk> --><meta http-equiv=Content-Type content="text/html; charset=windows-1251"><p>${CYRILLIC}`,
      ),
    ],
    ['UTF-8 under a stale declaration', '<meta charset="windows-1251"><p>Да'],
    ['UTF-16 with CRLF', Buffer.from('\ufeff<meta charset="utf-8">\r\n<p>Да\r\n', 'utf16le')],
    [
      'XHTML with a byte-order mark',
      '\ufeff<?xml version="1.0"?><html><head><title/></head><body><p>Да</p></body></html>',
    ],
  ])('decodes %s', async (_, page) => expect(await html(page)).toEqual(['paragraph: Да']));

  it('does not take an error page under the name of a PDF for a document', () => {
    expect(['report.pdf', 'export.xls'].map((name) => recognise('<html><body>', name))).toEqual([undefined, 'html']);
  });
});

const HEAD = 'From: =?utf-8?q?Zo=C3=AB?= <z@example.org>\nTo: a@example.org\nDate: Mon, 04 Mar 2024 10:00:00 +0100\n';
const MAIL = `${HEAD}Subject: Café\nContent-Type: text/plain; charset=utf-8\n\nThe café\nis open.\n\n- Tea\n`;

describe('e-mail', () => {
  it.each([
    ['LF', MAIL],
    ['CRLF and a byte-order mark', `\ufeff${MAIL.replaceAll('\n', '\r\n')}`],
    ['CR', MAIL.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${MAIL}`, 'utf16le')],
    ["a mailbox's separator", `From z@example.org Mon Mar  4 10:00:00 2024\n${MAIL}`],
    ['Latin-1 that is called UTF-8', latin1(MAIL)],
  ])('reads a message with %s', async (_, mail) => {
    expect(await outline(mail, 'a.eml')).toEqual([
      'heading1: Café',
      'paragraph: From: Zoë <z@example.org>',
      'paragraph: To: a@example.org',
      'paragraph: Date: 2024-03-04T09:00:00Z',
      'paragraph: The café is open.',
      'list_item: Tea',
    ]);
  });

  it('gives attachments and forwarded messages, but no logo or signature', async () => {
    const parts = [
      `Content-Type: text/html; charset=windows-1251\n\n<p>${CYRILLIC}<img src="cid:logo">`,
      'Content-Type: image/png\nContent-ID: <logo>\n\nx',
      'Content-Type: application/pdf; name="a.pdf"\nContent-Transfer-Encoding: base64\n\nJVBERi0=',
      `Content-Type: message/rfc822\n\n${HEAD}\nEarlier`,
      'Content-Type: application/pkcs7-signature; name=smime.p7s\n\nx',
    ];
    const mail = latin1(`${HEAD}Content-Type: multipart/mixed; boundary=b\n\n--b\n${parts.join('\n--b\n')}\n--b--\n`);
    const { pages, attachments } = await read(mail, 'a.eml');
    expect(pages[0].blocks.at(-1).text).toBe('Да');
    expect(attachments.map(({ name }) => name)).toEqual(['a.pdf', 'attachment.eml']);
    expect(String(Buffer.from(attachments[0].bytes))).toBe('%PDF-');
  });

  it('reads an Outlook message whose HTML is inside RTF, with its attachments', async () => {
    const rtf = latin1("{\\rtf1\\ansi\\ansicpg1251\\fromhtml1 {\\*\\htmltag <h2>}\\'c4\\'e0{\\*\\htmltag </h2>}}");
    // The header of RTF that is stored without compression.
    const header = Buffer.from(Uint32Array.of(rtf.length + 12, rtf.length, 0x414c454d, 0).buffer);
    const file = compound({
      ...properties({
        '0037': 'Offer',
        '0C1A': 'Zoë',
        '0C1F': '/O=EXCHANGE/CN=ZOE',
        '5D01': 'z@example.org',
        10090102: Buffer.concat([header, rtf]),
      }),
      '__recip_version1.0_#00000000': properties({ 3001: 'Bob', '39FE': 'b@example.org' }),
      '__attach_version1.0_#00000000': properties({ 3707: 'a.pdf', 37010102: Buffer.from('%PDF-') }),
    });
    expect(await outline(file)).toEqual([
      'heading1: Offer',
      'paragraph: From: Zoë <z@example.org>',
      'paragraph: To: Bob <b@example.org>',
      'paragraph: Attachments: a.pdf',
      'heading2: Да',
    ]);
  });

  it('reads an old Outlook message in the code page that it names', async () => {
    const codePage = Buffer.from(Uint32Array.of(0, 0, 0, 0, 0, 0, 0, 0, 0x3ffd0003, 0, 1251, 0).buffer);
    const file = compound({ ...properties({ '1000001E': latin1(CYRILLIC) }), '__properties_version1.0': codePage });
    expect(await outline(file)).toEqual(['paragraph: Да']);
  });
});
