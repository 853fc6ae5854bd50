import { expect, it, onTestFinished, vi } from 'vitest';
import { proxyEnv, useProxies } from '../src/index.ts';

it.each([{}, { HTTPS_PROXY: '' }, { HTTPS_PROXY: 'proxy:3128', NO_PROXY: 'a, *' }])('finds no proxy in %o', (env) => {
  expect(proxyEnv(env)).toBeUndefined();
});

it('takes an address without a scheme, and prefers the lower-case name', () => {
  expect(proxyEnv({ HTTPS_PROXY: 'http://other', https_proxy: ' proxy:3128 ' })).toMatchObject({
    http_proxy: undefined,
    https_proxy: 'http://proxy:3128/',
  });
});

it.each(['example.com', '.example.com', '*.example.com', 'a b,example.com'])(
  'NO_PROXY=%s covers subdomains',
  (list) => {
    const direct = proxyEnv({ HTTP_PROXY: 'proxy:3128', NO_PROXY: list })?.no_proxy?.split(',');
    expect(direct).toEqual(expect.arrayContaining(['example.com', '.example.com', 'localhost', '127.0.0.1']));
  },
);

it('warns of a proxy that it cannot use, without showing its password', () => {
  vi.stubEnv('https_proxy', 'socks5://me:hunter2@proxy:1080');
  onTestFinished(() => void vi.unstubAllEnvs());
  const warn = vi.fn();
  useProxies(warn);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/^HTTPS_PROXY is ignored(?!.*hunter2)/)]]);
});
