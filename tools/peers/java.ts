import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { onPath, run } from './cache.ts';

const DEPENDENCY_PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
/** These servers live for minutes, so a quick start and a small heap matter more than peak speed. */
export const JVM_FLAGS = ['-Xms128m', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];
const START_TIMEOUT_MS = 240_000;

export async function requireJava(): Promise<void> {
  const said = onPath('java') ? (await run('java', ['-version'])).stderr : '';
  if (Number(/version "(\d+)/.exec(said)?.[1] ?? 0) >= 17) return;
  throw new Error('Kafka needs Java 17 or newer on the PATH (Debian: apt-get install default-jre-headless).');
}

/** Runs a goal of Maven's dependency plugin, so that the machine's own mirrors and proxies apply. */
export async function maven(goal: string, folder: string, properties: Record<string, string>): Promise<void> {
  if (!onPath('mvn')) throw new Error('Maven is needed to fetch Kafka once (Debian: apt-get install maven).');
  const defines = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  await run('mvn', ['--batch-mode', '--quiet', `${DEPENDENCY_PLUGIN}:${goal}`, ...defines], { cwd: folder }).catch(
    (error: { stdout: string }) => Promise.reject(new Error(`Maven failed: ${error.stdout.slice(0, 1000)}`)),
  );
}

export interface JavaServer {
  signal(signal: NodeJS.Signals): void;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts a JVM and waits until `isUp`. It is killed when this process exits. */
export async function startJava(args: string[], logPath: string, isUp: () => Promise<boolean>): Promise<JavaServer> {
  const log = openSync(logPath, 'w');
  const child = spawn('java', [...JVM_FLAGS, ...args], { stdio: ['ignore', log, log] });
  closeSync(log);
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'exit').then(() => void process.off('exit', kill));
  for (const deadline = Date.now() + START_TIMEOUT_MS; !(await isUp()); await sleep(100)) {
    if (child.exitCode === null && child.signalCode === null && Date.now() < deadline) continue;
    kill();
    throw new Error(`java ${args.at(-1)} did not start:\n${readFileSync(logPath, 'utf8').slice(-3000)}`);
  }
  return {
    signal: (signal) => void child.kill(signal),
    stop: (signal = 'SIGKILL') => {
      child.kill(signal);
      return exited;
    },
  };
}
