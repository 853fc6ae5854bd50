import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, run } from '../../tools/peers/cache.ts';

/** The `sh` blocks under the headings that match, each with the `text` block that follows it as its output. */
export function stepsOf(page: string, heading: RegExp) {
  const parts = readFileSync(join(ROOT, page), 'utf8').split(/^#{2,} /m);
  const steps = parts
    .filter((part) => heading.test(part.split('\n')[0]))
    .flatMap((part) => [...part.matchAll(/^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```$)?/gms)])
    .map(([, script, shown]) => ({ script, shown }));
  if (steps.length === 0) throw new Error(`${page} has no commands under ${heading}.`);
  return steps;
}

/** Runs the steps in bash, and checks that each prints what the page shows. Gives the standard output of each. */
export async function follow(steps: ReturnType<typeof stepsOf>, options: { cwd: string; env: NodeJS.ProcessEnv }) {
  const printed: string[] = [];
  for (const { script, shown } of steps) {
    const { stdout } = await run('bash', ['-e', '-o', 'pipefail', '-c', script], options);
    if (shown) expect(stdout.replace(/ +$/gm, ''), script).toContain(shown);
    printed.push(stdout);
  }
  return printed;
}
