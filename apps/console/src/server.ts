import { once } from 'node:events';
import { createServer } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { Searcher } from '@pagelake/search';
import { createHandler } from './handler.ts';
import type { ConsoleHost, RunningConsole } from './host.ts';

const DEFAULT_PORT = 8080;
/** How long requests under way get to finish in a stop. */
const GRACE_MS = 2000;

export async function startConsole(host: ConsoleHost): Promise<RunningConsole> {
  const { host: address, port = DEFAULT_PORT } = host.settings;
  const searcher = new Searcher(host.lake, host.settings);
  const server = createServer(createHandler(host, searcher));
  try {
    await once(server.listen(port, address), 'listening');
  } catch (error) {
    const message =
      codeOf(error) === 'EADDRINUSE'
        ? `Port ${port} is already in use. Choose another with --port, or --port 0 for any free one.`
        : `The console cannot listen on ${address}, port ${port} (${messageOf(error)}). Check host and port.`;
    throw new PagelakeError('usage', 'cannot_listen', message, { cause: error });
  }
  const name = address === '0.0.0.0' || address === '::' ? 'localhost' : address;
  return {
    url: `http://${isIPv6(name) ? `[${name}]` : name}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await server[Symbol.asyncDispose]();
      clearTimeout(timer);
      await searcher.close();
    },
  };
}
