import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { Agent, createServer, request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { cached, freePort, run } from './cache.ts';
import { maven, startJava } from './java.ts';

const VERSION = '2.3.1.Final';
const NAME = `apicurio-registry-app-${VERSION}`;
const CONFLUENT_API = '/apis/ccompat/v6';

export interface RegistryPeer {
  url: string;
  /** Refuses connections, as in an outage, until `resume`. The schemas are kept. */
  suspend(): Promise<void>;
  resume(): Promise<void>;
  /** Drops every schema, as when the registry's storage is lost. */
  empty(): Promise<void>;
  stop(): Promise<void>;
}

export function fetchRegistry(): Promise<string> {
  return cached('apicurio', VERSION, async (folder) => {
    await maven('copy', folder, {
      artifact: `io.apicurio:apicurio-registry-app:${VERSION}:tar.gz:all`,
      outputDirectory: folder,
    });
    await run('tar', ['xzf', `${NAME}-all.tar.gz`], { cwd: folder });
    await rm(join(folder, `${NAME}-all.tar.gz`));
  });
}

/** Apicurio Registry, in memory, with its Confluent-compatible API forwarded to the root of `port`. */
export async function startRegistry(folder: string, port: number): Promise<RegistryPeer> {
  const inner = { host: '127.0.0.1', port: await freePort() };
  const jar = join(await fetchRegistry(), `${NAME}-runner.jar`);
  const server = await startJava(
    [`-Dquarkus.http.host=${inner.host}`, `-Dquarkus.http.port=${inner.port}`, '-jar', jar],
    join(folder, 'registry.log'),
    () =>
      fetch(`http://${inner.host}:${inner.port}${CONFLUENT_API}/subjects`).then(
        ({ ok }) => ok,
        () => false,
      ),
  );
  // Its in-memory database deadlocks on concurrent writes, so requests take turns on a single socket.
  const agent = new Agent({ maxSockets: 1, keepAlive: true });
  const front = createServer(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    try {
      const body = await buffer(incoming);
      const forwarded = request({ ...inner, agent, method, headers, path: CONFLUENT_API + url }).end(body);
      const [answer] = (await once(forwarded, 'response')) as [IncomingMessage];
      outgoing.writeHead(answer.statusCode ?? 502, answer.headers).end(await buffer(answer));
    } catch {
      outgoing.destroy();
    }
  });
  const resume = async (): Promise<void> => void (await once(front.listen(port, '127.0.0.1'), 'listening'));
  const suspend = (): Promise<void> => new Promise((closed) => front.close(() => closed()).closeAllConnections());
  await resume();
  const empty = async (): Promise<void> => {
    const { ok } = await fetch(`http://${inner.host}:${inner.port}/apis/registry/v2/groups/default/artifacts`, {
      method: 'DELETE',
    });
    if (!ok) throw new Error('The registry kept its schemas.');
  };
  return { url: `http://127.0.0.1:${port}`, suspend, resume, empty, stop: () => suspend().then(() => server.stop()) };
}
