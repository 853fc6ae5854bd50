import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';

export interface Credentials {
  user?: string | undefined;
  password?: string | undefined;
}

export interface Document {
  _id: string;
  _rev?: string;
  _deleted?: boolean;
  _attachments?: Record<string, { content_type?: string; digest?: string; length?: number }>;
  [field: string]: unknown;
}

/** The password runs to the last at sign, since people paste it without escaping it. */
const ADDRESS = /^(couchdbs?|https?):\/\/(?:([^:/]*)(?::(.*))?@)?([^/?#@]+)\/+([^?#]*?)\/*$/is;
const DEFAULT_PORT = 5984;
/** For the first byte of an answer. A large attachment may take as long as it needs. */
const ANSWER_TIMEOUT_MS = 30_000;

/** One CouchDB database over HTTP. Its credentials are in no property, message or URL. */
export class Database {
  readonly name: string;
  /** `couchdb://host/db`, as in `file_path`. */
  readonly address: string;
  /** `http://host:port/db`. */
  readonly url: string;
  /** What the address names below the database: a document, then an attachment. */
  readonly below: string[];
  readonly #headers: Record<string, string> = {};

  /** Credentials in the address beat those given, which beat COUCHDB_USER and COUCHDB_PASSWORD. */
  constructor(address: string, given: Credentials = {}) {
    const [, written = '', user, password, host = '', path = ''] = ADDRESS.exec(address) ?? [];
    const scheme = written.toLowerCase();
    const [name, ...below] = path.split('/').map(unescaped);
    const port = scheme === 'couchdb' && !/:\d+$/.test(host) ? `:${DEFAULT_PORT}` : '';
    const origin = `${scheme.endsWith('s') ? 'https' : 'http'}://${host}${port}`;
    if (!name || !URL.canParse(origin)) {
      const message =
        'A CouchDB address must have the form couchdb://[user:password@]host[:port]/database, or couchdbs:// for TLS.';
      throw new PagelakeError('usage', 'couchdb_bad_address', message);
    }
    this.name = name;
    this.below = below;
    this.address = `${scheme.replace('http', 'couchdb')}://${host.toLowerCase()}/${encodeURIComponent(name)}`;
    this.url = `${origin}/${encodeURIComponent(name)}`;
    const login = user ? unescaped(user) : (given.user ?? process.env.COUCHDB_USER);
    const secret = password === undefined ? (given.password ?? process.env.COUCHDB_PASSWORD) : unescaped(password);
    if (login) this.#headers.authorization = `Basic ${Buffer.from(`${login}:${secret ?? ''}`).toString('base64')}`;
  }

  async json<T>(method: 'GET' | 'POST' | 'PUT', path: string, body?: unknown): Promise<T> {
    const bytes = await this.#request(method, path, 'application/json', body);
    try {
      return JSON.parse(bytes.toString()) as T;
    } catch (cause) {
      const message = `${this.address} does not answer as CouchDB does. Check the host and the port.`;
      throw new PagelakeError('usage', 'couchdb_not_couchdb', message, { cause });
    }
  }

  bytes(path: string): Promise<Buffer> {
    return this.#request('GET', path, '*/*');
  }

  async #request(method: string, path: string, accept: string, body?: unknown): Promise<Buffer> {
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(new Error('no answer in time')), ANSWER_TIMEOUT_MS);
    let response: Response;
    let bytes: Buffer;
    try {
      response = await fetch(this.url + path, {
        method,
        headers: { ...this.#headers, accept, 'content-type': 'application/json' },
        signal: abort.signal,
        ...(body === undefined ? {} : { body: JSON.stringify(body) }),
      }).finally(() => clearTimeout(timer));
      bytes = Buffer.from(await response.arrayBuffer());
    } catch (error) {
      const cause = (error instanceof Error && error.cause) || error;
      const message = `CouchDB at ${this.address} cannot be reached (${codeOf(cause) ?? messageOf(cause)}). Check that it runs.`;
      throw new PagelakeError('outage', 'couchdb_unreachable', message, { cause });
    }
    if (!response.ok) throw this.#errorOf(response.status, bytes.toString());
    return bytes;
  }

  #errorOf(status: number, body: string): PagelakeError {
    const reason = /"reason"\s*:\s*"([^"]{1,200})"/.exec(body)?.[1];
    const answer = `CouchDB at ${this.address} answered ${status}${reason ? ` (${reason})` : ''}.`;
    if (status === 401 || status === 403) {
      return new PagelakeError('usage', 'couchdb_refused', `${answer} Check the user name and the password.`);
    }
    if (status === 404) return new PagelakeError('usage', 'couchdb_not_found', `${answer} Check the database's name.`);
    if (status === 412) return new PagelakeError('input', 'couchdb_exists', answer);
    if (status === 408 || status === 429 || status >= 500)
      return new PagelakeError('outage', 'couchdb_unavailable', answer);
    return new PagelakeError('input', 'couchdb_rejected', answer);
  }
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
