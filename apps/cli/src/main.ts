import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { useProxies } from '@pagelake/proxy';
import { CommanderError } from 'commander';
import { EXIT } from './exit-status.ts';
import { note } from './output/terminal.ts';
import { runProgram } from './program.ts';

process.stdout.on('error', (error) => {
  // The reader has seen enough, as `head` does.
  if (codeOf(error) === 'EPIPE') process.exit(EXIT.done);
  throw error;
});

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  const expected = error instanceof PagelakeError;
  note(`pagelake: ${!expected && error instanceof Error ? error.stack : messageOf(error)}`);
  return expected && error.kind === 'usage' ? EXIT.usage : EXIT.stopped;
}

useProxies(note);
const status = await runProgram(process.argv).catch(report);
// Work that was abandoned in a stop may still hold the event loop.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit(status);
