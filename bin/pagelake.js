#!/usr/bin/env node
// This file must run on an old Node, so it uses no newer syntax and imports nothing of pagelake until that is settled.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import module from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NEEDED = 24;
const self = fileURLToPath(import.meta.url);
const root = join(dirname(self), '..');

// Left alone on a large machine, V8 lets garbage grow to twice the size of everything else.
const HEAP_FLAGS = ['--max-semi-space-size=16', '--initial-old-space-size=48', '--heap-growing-percent=20'];
// Each worker compiles the same code for itself, on cores that are busy already. Another V8 may not know these.
const COMPILER_FLAGS = [
  '--no-parallel-scavenge',
  '--invocation-count-for-turbofan=20000',
  '--max-inlined-bytecode-size-cumulative=300',
  '--max-valid-polymorphic-map-count=12',
];
// Left alone, glibc keeps freed buffers, and keeps each thread's apart, so a stopped worker's memory serves no other.
const ALLOCATOR = { MALLOC_ARENA_MAX: '2', MALLOC_MMAP_THRESHOLD_: '262144' };
const tunedEnv = { ...ALLOCATOR, ...process.env };
const major = Number(process.versions.node.split('.')[0]);
const flags = major > NEEDED ? HEAP_FLAGS : [...HEAP_FLAGS, ...COMPILER_FLAGS];

if (major >= NEEDED) {
  const untuned = !process.execArgv.includes(flags[0]) && process.platform !== 'win32' && !process.send;
  if (untuned)
    process.execve(
      process.execPath,
      [process.execPath, ...flags, ...process.execArgv, ...process.argv.slice(1)],
      tunedEnv,
    );
  // Killing the launcher must end the work too, as it would without one.
  if (process.env.RESTARTED_BY_PAGELAKE) process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  delete process.env.RESTARTED_BY_PAGELAKE;
  // They are read at the start, and do not suit the OCR programs that this process runs.
  for (const [name, value] of Object.entries(ALLOCATOR)) if (process.env[name] === value) delete process.env[name];
  // Worker threads use the cache only if the variable names it.
  const { directory } = module.enableCompileCache();
  if (directory) process.env.NODE_COMPILE_CACHE ??= directory;
  if (!existsSync(join(root, 'dist/main.js'))) fail('it has not been built. Run: npm run build');
  await import('../dist/main.js');
} else {
  restartOn(checkoutNode() ?? fetchedNode());
}

function checkoutNode() {
  const path = join(root, 'node_modules/node/bin', process.platform === 'win32' ? 'node.exe' : 'node');
  return existsSync(path) ? path : undefined;
}

/** Asking npx takes a second, so its answer is remembered. */
function fetchedNode() {
  const memo = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pagelake', `node-${NEEDED}`);
  const remembered = existsSync(memo) ? readFileSync(memo, 'utf8') : '';
  if (existsSync(remembered)) return remembered;

  console.error(`pagelake needs Node ${NEEDED} and this is ${process.version}, so it runs on npx node@${NEEDED}.`);
  const options = { encoding: 'utf8', shell: process.platform === 'win32' };
  const answer = spawnSync('npx', ['--yes', `node@${NEEDED}`, '-p', 'process.execPath'], options);
  const path = answer.stdout?.trim() ?? '';
  if (!existsSync(path)) fail(`npx could not get Node ${NEEDED}. Install it and try again.\n${answer.stderr ?? ''}`);
  try {
    mkdirSync(dirname(memo), { recursive: true });
    writeFileSync(memo, path);
  } catch {
    // A home folder that cannot be written costs only that second, each time.
  }
  return path;
}

function restartOn(node) {
  const child = spawn(node, [...flags, self, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...tunedEnv, RESTARTED_BY_PAGELAKE: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (error) => fail(`${node} did not start: ${error.message}`));
  child.on('exit', (code) => process.exit(code ?? 1));
}

function fail(message) {
  console.error(`pagelake: ${message}`);
  process.exit(1);
}
