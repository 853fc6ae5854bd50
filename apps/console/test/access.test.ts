import type { IncomingMessage } from 'node:http';
import { settingsFrom } from '@pagelake/config';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Access } from '../src/http/access.ts';
import { served } from './served.ts';

const TOKEN = 'a-long-token-for-this-test';
const SEND_BACK = { action: 'retry_dead_letters' };

describe('listening', () => {
  it('is on loopback by default', async () => {
    expect((await served()).url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  });

  it.each(['0.0.0.0', '::', '', '192.0.2.7', '127.0.0.1.example.com'])('on "%s" needs a token', (host) => {
    expect(() => new Access(settingsFrom({ host }))).toThrow(/PAGELAKE_CONSOLE_TOKEN/);
    expect(() => new Access(settingsFrom({ host, console_token: '' }))).toThrow(/PAGELAKE_CONSOLE_TOKEN/);
    expect(() => new Access(settingsFrom({ host, console_token: TOKEN }))).not.toThrow();
  });

  it('says what to do about a port in use', async () => {
    const port = new URL((await served()).url).port;
    await expect(served({ port })).rejects.toMatchObject({
      kind: 'usage',
      message: expect.stringMatching(/already in use.*--port/),
    });
  });
});

describe('other sites', () => {
  it('cannot reach it under a name of their own', async () => {
    const { ask } = await served({ console_allowed_hosts: 'Lake.example.com' });
    const statusAs = async (host: string) => (await ask('/api/overview', { host })).status;
    for (const host of ['localhost:9000', '[::1]:9000', 'lake.example.com']) expect(await statusAs(host)).toBe(200);
    for (const host of ['other.example', 'localhost.other.example', '::']) expect(await statusAs(host)).toBe(403);
  });

  it('off loopback meet the list of host names, which probes by address pass', () => {
    const access = new Access(settingsFrom({ host: '::', console_token: TOKEN, console_allowed_hosts: 'a.example' }));
    const check = (host: string) => () => access.checkHost({ headers: { host } } as IncomingMessage);
    expect(check('a.example')).not.toThrow();
    expect(check('192.0.2.7:8080')).not.toThrow();
    expect(check('b.example')).toThrow(/console_allowed_hosts/);
  });

  it('cannot start an action', async () => {
    const { url, ask, post, actions } = await served();
    const foreign = [
      { origin: 'http://other.example' },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
    ];
    for (const headers of foreign) expect((await post('actions', SEND_BACK, headers)).status).toBe(403);
    expect((await ask('/api/actions', { 'content-type': 'text/plain' }, JSON.stringify(SEND_BACK))).status).toBe(415);
    expect((await ask('/api/actions?action=retry_dead_letters')).status).toBe(404);
    expect(actions.retryDeadLetters).not.toHaveBeenCalled();

    expect((await post('actions', SEND_BACK, { origin: new URL(url).origin })).status).toBe(200);
    expect(actions.retryDeadLetters).toHaveBeenCalledExactlyOnceWith(undefined, 'console@127.0.0.1');
  });
});

describe('with a token', () => {
  it('shows no data and takes no action without it, but answers probes', async () => {
    const { url, ask, post } = await served({ console_token: TOKEN });
    expect(url).not.toContain(TOKEN);
    for (const path of ['/', '/?token=wrong', '/api/files', `/api/image?id=${'0'.repeat(64)}`]) {
      expect((await ask(path)).status).toBe(401);
    }
    expect((await ask('/api/files', { authorization: 'Bearer wrong' })).status).toBe(401);
    expect((await post('actions', SEND_BACK)).status).toBe(401);
    for (const path of ['/healthz', '/readyz', '/metrics']) expect((await ask(path)).status).toBe(200);
  });

  it('takes it as a bearer token, or swaps it for a cookie that does not hold it', async () => {
    const { ask } = await served({ console_token: TOKEN });
    expect((await ask('/api/files', { authorization: `Bearer ${TOKEN}` })).status).toBe(200);
    const { status, headers } = await ask(`/?token=${TOKEN}`);
    const cookie = headers['set-cookie']![0]!;
    expect([status, headers.location]).toEqual([303, './']);
    expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
    expect(cookie).not.toContain(TOKEN);
    expect((await ask('/api/files', { cookie: `a=b; ${cookie.split(';')[0]}` })).status).toBe(200);
  });
});

describe('a session', () => {
  async function signedIn(headers = {}) {
    const console = await served({ console_token: TOKEN });
    const [setCookie] = (await console.ask(`/?token=${TOKEN}`, headers)).headers['set-cookie'];
    const [cookie] = setCookie.split(';');
    const status = async (sent = cookie) => (await console.ask('/api/pipeline', { cookie: sent })).status;
    return { ...console, setCookie, cookie, status };
  }

  it('expires after twelve hours, in the browser and in the console', async () => {
    const { setCookie, cookie, status } = await signedIn();
    expect(setCookie).toMatch(/Max-Age=43[12]\d\d;/);
    expect(await status()).toBe(200);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 12.1 * 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect(await status()).toBe(401);
    expect(await status(cookie.replace(/=\d+/, `=${Date.now() + 60_000}`))).toBe(401);
  });

  it('is Secure behind TLS, also when a link signed in', async () => {
    for (const headers of [{ 'x-forwarded-proto': 'https' }, { forwarded: 'for=192.0.2.7;proto=https' }]) {
      expect((await signedIn(headers)).setCookie).toMatch(/; Secure$/);
    }
    // This proxy adds no header, so only the page's own request tells.
    const { url, setCookie, cookie, post } = await signedIn();
    expect(setCookie).not.toContain('Secure');
    const { headers } = await post('session/check', {}, { cookie, origin: `https://${new URL(url).host}` });
    expect(headers['set-cookie'][0]).toMatch(new RegExp(`^${cookie};.*; Secure$`));
  });

  it('ends when the user signs out, and other sessions go on', async () => {
    const { ask, post, cookie, status } = await signedIn();
    const [other] = (await ask(`/?token=${TOKEN}`)).headers['set-cookie'][0].split(';');
    expect((await post('session/end', {}, { cookie })).headers['set-cookie'][0]).toMatch(/=; Path=\/; Max-Age=0;/);
    expect([await status(), await status(other)]).toEqual([401, 200]);
  });
});

it('serves no file outside its stores', async () => {
  const { ask } = await served();
  for (const path of ['/../../package.json', '/..%2f..%2fpackage.json', '//package.json', '/__proto__', '/%']) {
    expect((await ask(path)).status).toBe(404);
  }
  expect((await ask('/api/image?id=../../checkpoints/log')).status).toBe(400);
  expect((await ask(`/api/image?id=${'0'.repeat(64)}`)).status).toBe(404);
});

it('refuses parameters and bodies that it does not know', async () => {
  const { ask, post } = await served();
  for (const query of ['sort=1;SELECT', 'order=desc,1', 'page=1e99', 'page=-1', 'status=x', 'sql=SELECT']) {
    expect((await ask(`/api/files?${query}`)).status).toBe(400);
  }
  expect((await post('actions', { action: 'reprocess' })).status).toBe(400);
  expect((await post('actions', { action: 'x'.repeat(20_000) })).status).toBe(413);
  expect((await ask('/api/actions', { 'content-type': 'application/json' }, '{')).status).toBe(400);
});

it('forbids the page to load from other hosts or to be framed', async () => {
  const { headers } = await (await served()).ask('/');
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:/);
});
