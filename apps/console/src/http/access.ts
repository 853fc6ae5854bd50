import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { Refusal } from './reply.ts';
import { Sessions } from './sessions.ts';

const isLoopback = (name: string): boolean => /^(localhost|::1|127(\.\d{1,3}){3})$/i.test(name);

const nameIn = (url: URL | null): string => url?.hostname.replace(/^\[|\]$/g, '') ?? '';

const hostOf = ({ headers }: IncomingMessage): URL | null => URL.parse(`http://${headers.host ?? ''}`);

/** Who may talk to the console. */
export class Access {
  readonly #onLoopback: boolean;
  readonly #allowedHosts: string[];
  /** Undefined without a token, when everybody is signed in. */
  readonly #sessions: Sessions | undefined;

  constructor({ host, console_token: token, console_allowed_hosts: allowedHosts }: Settings) {
    this.#onLoopback = isLoopback(host);
    this.#allowedHosts = allowedHosts.map((name) => nameIn(URL.parse(`http://${name}`)));
    this.#sessions = token ? new Sessions(token) : undefined;
    if (this.#onLoopback || token) return;
    const next = 'Set PAGELAKE_CONSOLE_TOKEN (console_token) to a long random string, or listen on 127.0.0.1.';
    const cause = `On "${host}" other machines could read your documents, so the console needs a token.`;
    throw new PagelakeError('usage', 'console_token_needed', `${cause} ${next}`);
  }

  /** Another site can point its own name at this address (DNS rebinding), and the Host header gives that away. */
  checkHost(request: IncomingMessage): void {
    const name = nameIn(hostOf(request));
    if (name && (isLoopback(name) || this.#allowedHosts.includes(name))) return;
    // Off loopback there is always a token, and the names that lead here are known only if they were listed.
    if (!this.#onLoopback && (this.#allowedHosts.length === 0 || isIP(name))) return;
    throw new Refusal(403, 'The console does not answer to this host name. Add it to console_allowed_hosts.');
  }

  /** Browsers say which site a request comes from. Programs say nothing, and no site can steer them. */
  checkOrigin(request: IncomingMessage): void {
    const { origin, 'sec-fetch-site': site = 'none' } = request.headers;
    const ownSite = site === 'none' || site === 'same-origin';
    if (ownSite && (origin === undefined || URL.parse(origin)?.host === request.headers.host)) return;
    // A proxy may rewrite the Host header, but cannot make a browser call another site's request its own.
    if (site === 'same-origin' && this.#allowedHosts.includes(nameIn(URL.parse(origin ?? '')))) return;
    throw new Refusal(403, 'The request comes from another site.');
  }

  isSignedIn(request: IncomingMessage): boolean {
    if (!this.#sessions) return true;
    const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    return bearer ? this.#sessions.isToken(bearer) : this.#sessions.secondsLeft(sessionIn(request)) > 0;
  }

  /** Swaps the token for a `Set-Cookie` value. */
  signIn(request: IncomingMessage, token: string): string {
    if (this.#sessions?.isToken(token) === false) throw new Refusal(401, 'That is not the token of this console.');
    return this.#cookie(request, this.#sessions?.start() ?? '');
  }

  /**
   * The request's own session as a `Set-Cookie` value, if it has one. A link that signs in has no Origin header, so
   * behind a proxy that says nothing of TLS, only the page's first request can make the cookie `Secure`.
   */
  confirm(request: IncomingMessage): string | undefined {
    const session = sessionIn(request);
    return this.#sessions?.secondsLeft(session) ? this.#cookie(request, session) : undefined;
  }

  /** Ends the request's session, and returns the `Set-Cookie` value that removes it. */
  signOut(request: IncomingMessage): string {
    this.#sessions?.end(sessionIn(request));
    return this.#cookie(request, '');
  }

  #cookie(request: IncomingMessage, session: string): string {
    const lifetime = `Max-Age=${this.#sessions?.secondsLeft(session) ?? 0}`;
    const secure = isBehindTls(request) ? '; Secure' : '';
    return `${cookieName(request)}=${session}; Path=/; ${lifetime}; HttpOnly; SameSite=Strict${secure}`;
  }
}

/** These headers need no trust: a false one only makes the sender's own cookie stricter. */
function isBehindTls({ headers }: IncomingMessage): boolean {
  const { origin = '', forwarded = '', 'x-forwarded-proto': protocol = '' } = headers;
  return (
    origin.startsWith('https:') || /^https\b/i.test(String(protocol)) || /^[^,]*\bproto="?https\b/i.test(forwarded)
  );
}

function sessionIn(request: IncomingMessage): string {
  const prefix = `${cookieName(request)}=`;
  const own = request.headers.cookie?.split(/;\s*/).find((pair) => pair.startsWith(prefix));
  return own?.slice(prefix.length) ?? '';
}

/** Cookies take no notice of ports, so two consoles on one machine would sign each other out. */
function cookieName(request: IncomingMessage): string {
  return `pagelake_session${hostOf(request)?.port ?? ''}`;
}
