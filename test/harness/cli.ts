import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { CACHE, ROOT } from '../../tools/peers/cache.ts';

// Without it, every process that a test starts would strip the types of the whole source again.
process.env.NODE_COMPILE_CACHE ??= join(CACHE, 'compiled');

export const CLI = join(ROOT, 'apps/cli/src/main.ts');

/** Starts the command line from source. `done` resolves when it has exited. */
export function start(args: string[], options: { env?: Record<string, string>; cwd?: string } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: options.cwd, env: { ...process.env, ...options.env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const done = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, done };
}

export function pagelake(args: string[], options?: Parameters<typeof start>[1]) {
  return start(args, options).done;
}

export async function query(out: string, sql: string, ...flags: string[]) {
  const { code, stdout, stderr } = await pagelake(['query', sql, '--format', 'json', '--out', out, ...flags]);
  if (code !== 0) throw new Error(`query failed with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
