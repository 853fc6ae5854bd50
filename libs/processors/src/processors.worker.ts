import { Console } from 'node:console';
import { parentPort } from 'node:worker_threads';
import { messageOf } from '@pagelake/errors';
import { useProxies } from '@pagelake/proxy';
import { chain } from './chain.ts';
import type { Reply, Request } from './protocol.ts';

useProxies();

const port = parentPort!;
const reply = (message: Reply): void => port.postMessage(message);
const calls = chain((entered) => reply({ entered }));

// Standard output carries the command's results, so whatever a processor prints goes with the logs.
globalThis.console = new Console(process.stderr);
process.stdout.write = process.stderr.write.bind(process.stderr);

// During a call nothing else keeps the thread alive. If it runs dry, the call can never end: no need to wait.
process.on('beforeExit', () => {
  throw new Error('it waits for a promise that can never be resolved.');
});

port.on('message', async ({ call, args }: Request) => {
  port.unref();
  try {
    reply({ result: await Reflect.apply(calls[call], calls, args) });
  } catch (error) {
    reply({ problem: messageOf(error) });
  } finally {
    port.ref();
  }
});
