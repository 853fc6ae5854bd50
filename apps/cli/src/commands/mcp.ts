import { once } from 'node:events';
import type { Settings } from '@pagelake/config';
import { importPeer } from '@pagelake/errors/peer';
import { Searcher } from '@pagelake/search';
import { EXIT } from '../exit-status.ts';
import { addTools, INSTRUCTIONS } from '../mcp/tools.ts';
import { openLake, requireTables } from '../open-lake.ts';
import { note } from '../output/terminal.ts';
import { VERSION } from '../version.ts';

const SDK = '@modelcontextprotocol/server';

/** Serves the lake until the client closes standard input. Standard output carries the protocol, and nothing else. */
export async function serveMcp(settings: Settings): Promise<number> {
  const [{ McpServer }, { serveStdio }] = await importPeer(
    SDK,
    'pagelake mcp',
    () => Promise.all([import('@modelcontextprotocol/server'), import('@modelcontextprotocol/server/stdio')]),
    `npm install --save-exact ${SDK}@2.6.0`,
  );
  await using lake = await openLake(settings);
  await requireTables(lake, settings);
  const searcher = new Searcher(lake, settings);
  const connection = serveStdio(
    () =>
      addTools(new McpServer({ name: 'pagelake', version: VERSION }, { instructions: INSTRUCTIONS }), lake, searcher),
    { onerror: (error) => note(`pagelake: ${error.message}`) },
  );
  await Promise.race([once(process.stdin, 'end'), once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  await connection.close();
  await searcher.close();
  return EXIT.done;
}
