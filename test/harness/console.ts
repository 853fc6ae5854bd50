import { vi } from 'vitest';
import { start } from './cli.ts';

/** For `expect.poll` and `vi.waitFor`, on a machine that may be busy. */
export const PATIENTLY = { timeout: 90_000, interval: 200 };

/** Runs `pagelake console` on a free port. */
export async function startConsoleCommand(out: string, env: Record<string, string> = {}) {
  const { child, output, done } = start(['console', '--out', out, '--port', '0'], { env });
  const url = await vi.waitFor(() => {
    const [printed] = /http:\S+/.exec(output.stdout) ?? [];
    if (!printed) throw new Error(`The console has not started: ${output.stderr}`);
    return printed;
  }, PATIENTLY);
  return {
    url,
    act: (request: object) =>
      fetch(`${url}api/actions`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(request),
      }),
    stop() {
      child.kill('SIGTERM');
      return done;
    },
  };
}
