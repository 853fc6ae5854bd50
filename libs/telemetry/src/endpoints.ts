import { once } from 'node:events';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { collectDefaultMetrics } from 'prom-client';
import { registry } from './metrics.ts';

export interface Endpoints {
  port: number;
  close(): void;
}

export interface Readiness {
  isReady: boolean;
  /** Shown under the verdict, one on each line. */
  problems: string[];
}

/** Serves `/healthz` (the process answers), `/readyz` (it is at work) and `/metrics`. */
export async function serveEndpoints(host: string, port: number, readiness: () => Readiness): Promise<Endpoints> {
  collectDefaultMetrics({ register: registry, prefix: 'pagelake_', eventLoopMonitoringPrecision: 1000 });
  const answer = async (path: string | undefined): Promise<[status: number, body: string]> => {
    if (path === '/healthz') return [200, 'ok\n'];
    if (path === '/readyz') {
      const { isReady, problems } = readiness();
      return [isReady ? 200 : 503, `${[isReady ? 'ready' : 'not ready', ...problems].join('\n')}\n`];
    }
    return path === '/metrics' ? [200, await registry.metrics()] : [404, 'not found\n'];
  };
  // An import of node:http would load all of `fetch` too, at the start of every command.
  const server = process.getBuiltinModule('node:http').createServer(async (request, response) => {
    const [status, body] = await answer(request.url?.split('?')[0]);
    response.writeHead(status, { 'content-type': registry.contentType }).end(body);
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const message = `Cannot listen on ${host}:${port} (${messageOf(cause)}). Choose another with --port.`;
    throw new PagelakeError('halt', 'cannot_listen', message, { cause });
  }
  const address = server.address();
  return {
    port: typeof address === 'object' && address ? address.port : port,
    close: () => server.close().closeAllConnections(),
  };
}
