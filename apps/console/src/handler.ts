import type { IncomingMessage, RequestListener } from 'node:http';
import { codeOf, kindOf, messageOf, type ErrorKind } from '@pagelake/errors';
import type { Searcher } from '@pagelake/search';
import * as z from 'zod';
import { act } from './actions.ts';
import type { SessionState } from './api.ts';
import type { ConsoleHost } from './host.ts';
import { Access } from './http/access.ts';
import { asset } from './http/assets.ts';
import { json, plain, Refusal, send, type Reply } from './http/reply.ts';
import { checked, readJson } from './http/request.ts';
import { createProbes } from './probes.ts';
import { actionRequest, createRoutes } from './routes.ts';
import { Tables } from './views/tables.ts';

const API = '/api/';
const STATUS_OF: Record<ErrorKind, number> = { usage: 400, input: 422, halt: 409, outage: 503, transient: 500 };

export function createHandler(host: ConsoleHost, searcher: Searcher): RequestListener {
  const access = new Access(host.settings);
  const tables = new Tables(host.lake);
  const routes = createRoutes(host, tables, searcher);
  const probes = createProbes(host, tables);

  async function answer(request: IncomingMessage): Promise<Reply> {
    access.checkHost(request);
    const url = URL.parse(`http://console${request.url}`);
    if (!url) throw new Refusal(400, 'The address is not valid.');
    if (url.pathname.startsWith(API)) return answerApi(request, url);
    expectRead(request);
    if (url.pathname === '/') return frontPage(request, url.searchParams.get('token'));
    return probes.get(url.pathname)?.() ?? asset(url.pathname.slice(1));
  }

  async function frontPage(request: IncomingMessage, token: string | null): Promise<Reply> {
    if (token) return { ...plain('', 303), headers: { location: './', 'set-cookie': access.signIn(request, token) } };
    // The page itself holds no data. Without a session it shows the form that asks for the token.
    return { ...(await asset('index.html')), status: access.isSignedIn(request) ? 200 : 401 };
  }

  async function answerApi(request: IncomingMessage, url: URL): Promise<Reply> {
    access.checkOrigin(request);
    const name = url.pathname.slice(API.length);
    if (name === 'session' && request.method === 'POST') {
      const { token } = checked(z.object({ token: z.string() }), await readJson(request));
      return { ...json({ message: 'Signed in.' }), headers: { 'set-cookie': access.signIn(request, token) } };
    }
    if (name === 'session/end' && request.method === 'POST') {
      return { ...json({ message: 'Signed out.' }), headers: { 'set-cookie': access.signOut(request) } };
    }
    if (!access.isSignedIn(request)) throw new Refusal(401, 'This console needs its token.');
    if (name === 'session/check' && request.method === 'POST') {
      const cookie = access.confirm(request);
      const reply = json({ has_session: cookie !== undefined } satisfies SessionState);
      return cookie ? { ...reply, headers: { 'set-cookie': cookie } } : reply;
    }
    if (name === 'actions' && request.method === 'POST') {
      const actor = `console@${request.socket.remoteAddress?.replace(/^::ffff:/, '')}`;
      return json({ message: await act(checked(actionRequest, await readJson(request)), actor, tables, host) });
    }
    const route = routes.get(name);
    if (!route) throw new Refusal(404, 'There is nothing at this address.');
    expectRead(request);
    return route(Object.fromEntries(url.searchParams));
  }

  function failure(request: IncomingMessage, error: unknown): Reply {
    // The query stays out of the log: a search phrase is a document's text.
    const [path = ''] = (request.url ?? '').split('?');
    const message = messageOf(error);
    if (!(error instanceof Refusal)) host.log.warn({ path, code: codeOf(error) }, message);
    const status = error instanceof Refusal ? error.status : STATUS_OF[kindOf(error)];
    return path.startsWith(API) ? json({ message }, status) : plain(`${message}\n`, status);
  }

  return async (request, response) => send(response, await answer(request).catch((error) => failure(request, error)));
}

function expectRead({ method }: IncomingMessage): void {
  if (method !== 'GET' && method !== 'HEAD') throw new Refusal(405, 'This address can only be read.');
}
