import type { ProxyEnv } from 'node:http';

/** A proxy cannot reach this machine's loopback, nor the link-local services that give it cloud credentials. */
const ALWAYS_DIRECT = [
  'localhost',
  '127.0.0.1',
  '::1',
  '[::1]',
  '169.254.169.254',
  '169.254.170.2',
  '169.254.170.23',
  'metadata.google.internal',
];

/**
 * The proxy variables, in the one form that `fetch` and `node:http` read alike. Pass it as the option `proxyEnv` to
 * every HTTP agent that is not the global one. Undefined when no proxy is set.
 */
export function proxyEnv(env: NodeJS.ProcessEnv = process.env): ProxyEnv | undefined {
  const http_proxy = addressOf(variable(env, 'HTTP_PROXY'));
  const https_proxy = addressOf(variable(env, 'HTTPS_PROXY'));
  const direct = variable(env, 'NO_PROXY')
    .split(/[\s,]+/)
    .filter(Boolean);
  if ((!http_proxy && !https_proxy) || direct.includes('*')) return undefined;
  // A name covers its subdomains, as in curl. `node:http` takes it so only after a dot.
  const names = direct.map((entry) => entry.replace(/^\*?\./, '')).flatMap((name) => [name, `.${name}`]);
  return { http_proxy, https_proxy: https_proxy ?? http_proxy, no_proxy: [...names, ...ALWAYS_DIRECT].join(',') };
}

/** Sends this thread's `fetch` and global agents through the proxy. Each thread that makes requests calls it once. */
export function useProxies(warn: (message: string) => void = () => undefined): void {
  for (const name of ['HTTPS_PROXY', 'HTTP_PROXY']) {
    const value = variable(process.env, name);
    // The value is not repeated, because it may hold a password.
    if (value && !addressOf(value)) warn(`${name} is ignored: it must look like http://proxy.example.com:3128.`);
  }
  const env = proxyEnv();
  if (!env) return;
  // An import of node:http would load all of `fetch` too, at the start of every command.
  const http = process.getBuiltinModule('node:http');
  if (typeof http.setGlobalProxyFromEnv === 'function') http.setGlobalProxyFromEnv(env);
  else warn(`The proxy variables need Node 24.14 or newer, and this is ${process.version}.`);
}

/** The lower-case name wins, as in curl. */
function variable(env: NodeJS.ProcessEnv, name: string): string {
  return (env[name.toLowerCase()] || env[name] || '').trim();
}

function addressOf(value: string): string | undefined {
  const url = URL.parse(value.includes('://') ? value : `http://${value}`);
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}
