import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { cached, pythonWith, run } from '../peers/cache.ts';

export const SPARK_VERSION = '4.1.1';
export const DELTA_VERSION = '4.4.1';

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>pagelake</groupId><artifactId>spark-jars</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>io.delta</groupId><artifactId>delta-spark_4.1_2.13</artifactId><version>${DELTA_VERSION}</version>
  </dependency></dependencies>
</project>`;

/** Spark brings the other dependencies, in the versions that it needs. */
const GOAL = ['dependency:copy-dependencies', '-DincludeGroupIds=io.delta,io.unitycatalog', '-DoutputDirectory=jars'];

export interface Spark {
  /** Rows in the form that `pagelake query --format json` prints. Rejects with Spark's message. */
  sql(statement: string): Promise<Record<string, unknown>[]>;
  /** Starts a streaming query on a Delta table. What it has read is the SQL table `name`. */
  follow(name: string, path: string, options: Record<string, string>): Promise<void>;
  /** Resolves when the streaming queries have read all that there is, and rejects if one has failed. */
  catchUp(): Promise<void>;
  stopFollowing(): Promise<void>;
  /** Runs Python code that finds the session as `spark`. */
  python(code: string): Promise<void>;
  stop(): Promise<void>;
}

/** Installs PySpark and the Delta Lake jars. Needs Java 17 or newer, Maven and Python. */
export async function fetchSpark(): Promise<{ python: string; jars: string[] }> {
  const python = await pythonWith('spark', [`pyspark==${SPARK_VERSION}`]);
  const folder = await cached('delta-spark', POM + GOAL.join(' '), async (cwd) => {
    await writeFile(join(cwd, 'pom.xml'), POM);
    await run('mvn', ['--batch-mode', '--quiet', ...GOAL], { cwd });
  });
  return { python, jars: (await readdir(join(folder, 'jars'))).map((jar) => join(folder, 'jars', jar)) };
}

/** A local Spark session with Delta Lake. Give it one statement at a time. */
export async function startSpark(): Promise<Spark> {
  const { python, jars } = await fetchSpark();
  const cwd = await mkdtemp(join(tmpdir(), 'pagelake-spark-'));
  const env = { ...process.env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: '127.0.0.1', TZ: 'UTC' };
  const script = join(import.meta.dirname, 'session.py');
  const child = spawn(python, [script, ...jars], { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function ask<T>(...command: unknown[]): Promise<T> {
    child.stdin.write(`${JSON.stringify(command)}\n`);
    const answer = await answers.next();
    const { rows, error } = answer.done ? { error: 'Spark has stopped.' } : JSON.parse(answer.value);
    if (error) throw new Error(error);
    return rows;
  }
  return {
    sql: (statement) => ask('sql', statement),
    follow: (name, path, options) => ask('follow', name, path, options),
    catchUp: () => ask('catchUp'),
    stopFollowing: () => ask('stopFollowing'),
    python: (code) => ask('python', code),
    async stop() {
      child.stdin.end();
      await exited;
      await rm(cwd, { recursive: true, force: true });
    },
  };
}
