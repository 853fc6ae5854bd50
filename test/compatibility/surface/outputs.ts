import { globSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BuiltPackage } from '../package-under-test.ts';

const TOKEN = 'a-made-up-console-token';

/** The path and type of each value in a JSON document. */
function fields(path: string, value: unknown): string[] {
  if (value === null) return [path];
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => fields(`${path}[]`, item))];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([key, item]) => fields(`${path}.${key}`, item))];
}

/** A line that only says that a field exists is needless beside one that gives its type or its members. */
export function withoutImplied(facts: string[]): string[] {
  return facts.filter((fact) => !facts.some((other) => [':', '.', '['].some((next) => other.startsWith(fact + next))));
}

function typeName(type): string {
  if (type.type === 'array') return `array<${typeName(type.elementType)}>`;
  return type.type === 'map' ? `map<${typeName(type.keyType)},${typeName(type.valueType)}>` : type;
}

/** The columns of each table, as another engine finds them in the Delta log. */
function columns(out: string): string[] {
  return readdirSync(join(out, 'tables')).flatMap((table) => {
    const commits = globSync(join(out, 'tables', table, '_delta_log/*.json')).sort();
    const lines = commits.flatMap((path) => readFileSync(path, 'utf8').trim().split('\n'));
    const schema = lines.map((line) => JSON.parse(line).metaData?.schemaString).findLast(Boolean);
    return schema ? JSON.parse(schema).fields.map(({ name, type }) => `${table}.${name}: ${typeName(type)}`) : [];
  });
}

async function routes(url: string, fileId: string, contentHash: string): Promise<string[]> {
  const headers = { 'content-type': 'application/json', cookie: '' };
  async function ask(route: string, body?: object): Promise<string[]> {
    const name = body ? `POST /${route} ${JSON.stringify(body)}` : `GET /${route}`;
    const request = body ? { method: 'POST', body: JSON.stringify(body).replace('ID', fileId) } : {};
    const reply = await fetch(url + route.replace('ID', fileId).replace('HASH', contentHash), { ...request, headers });
    headers.cookie ||= reply.headers.get('set-cookie')?.split(';')[0] ?? '';
    const text = await reply.text();
    if (!reply.ok) return [];
    const [type] = (reply.headers.get('content-type') ?? '').split(';');
    if (type === 'application/json') return fields(`${name} reply`, JSON.parse(text));
    return [`${name} reply: ${type.replace(/^image\/.*/, 'image')}`];
  }

  const facts = await ask('api/session', { token: TOKEN });
  const reads = [
    ...['', 'healthz', 'readyz', 'metrics', 'api/pipeline', 'api/overview', 'api/errors'],
    ...['hour', 'day', 'month'].map((period) => `api/activity?period=${period}`),
    'api/files?name=pdf&status=completed&sort=updated_at&order=desc&page=1',
    'api/files?sort=file_name&order=asc',
    'api/files?sort=file_size',
    'api/search?phrase=the&file_id=ID&page=1',
    'api/document?file_id=ID',
    'api/page?file_id=ID&page=1',
    'api/image?id=HASH&page=1',
    'api/runs?page=1',
    'api/audit?page=1',
  ];
  for (const route of reads) facts.push(...(await ask(route)));
  const onFile = ['retry', 'reprocess'].map((action) => ({ action, file_id: 'ID' }));
  for (const body of [{ action: 'retry_dead_letters' }, ...onFile]) {
    facts.push(...(await ask('api/actions', body)));
  }
  return facts;
}

async function metrics(url: string): Promise<string[]> {
  const text = await (await fetch(`${url}metrics`)).text();
  const types = [...text.matchAll(/^# TYPE (pagelake_\w+) (\w+)/gm)].map(([, name, type]) => `${name}: ${type}`);
  const labels = [...text.matchAll(/^(pagelake_\w+)\{(.*)\}/gm)].flatMap(([, name, pairs]) =>
    [...pairs.matchAll(/(\w+)="/g)].map(([, label]) => `${name} has the label ${label}`),
  );
  return [...types, ...labels];
}

/** Makes a lake from the inputs, and reads what programs read: its tables, JSON reports, the console and metrics. */
export async function outputs(pagelake: BuiltPackage, inputs: string, out: string): Promise<Record<string, string[]>> {
  const json = async (...args: string[]) => JSON.parse(await pagelake.run([...args, '--out', out]));
  const reports = [
    ...fields('run --json', await json('run', inputs, '--json')),
    ...fields('status --json', await json('status', '--json')),
    ...fields('search --format json', await json('search', 'the', '--format', 'json')),
  ];
  const sql = "SELECT file_id, content_sha256 FROM pdf_source WHERE file_name = 'paper.pdf'";
  const [{ file_id, content_sha256 }] = await json('query', sql, '--format', 'json');
  const tables = columns(out);

  const env = { PAGELAKE_CONSOLE_TOKEN: TOKEN };
  const { child, output, done } = pagelake.start(['console', '--out', out, '--port', '0'], env);
  try {
    let url: string | undefined;
    while (!(url = /http:\/\/[^/\s]+\//.exec(output.stdout)?.[0])) {
      if (child.exitCode !== null) throw new Error(`The console did not start: ${output.stderr}`);
      await sleep(100);
    }
    return { tables, reports, metrics: await metrics(url), routes: await routes(url, file_id, content_sha256) };
  } finally {
    child.kill('SIGKILL');
    await done;
  }
}
