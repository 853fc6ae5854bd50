import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

export type Env = Record<string, string>;
export type Rows = Record<string, Record<string, unknown>[]>;

/** Drives a built checkout only as a user can, so that the same code reads the release and today's version. */
export function builtPackage(root: string, commonEnv: Env = {}) {
  function start(args: string[], env: Env = {}) {
    const child = spawn(process.execPath, [join(root, 'bin/pagelake.js'), ...args], {
      env: { ...process.env, ...commonEnv, ...env },
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const done = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
      child.on('close', (code) => resolve({ code, ...output })),
    );
    return { child, output, done };
  }

  /** The standard output of a command that finished. Status 3 only says that some file is failed or partial. */
  async function run(args: string[], env?: Env): Promise<string> {
    const { code, stdout, stderr } = await start(args, env).done;
    if (code !== 0 && code !== 3) throw new Error(`pagelake ${args.join(' ')} ended with ${code}: ${stderr}`);
    return stdout;
  }

  /** Every row of these tables, in one query. */
  async function rows(out: string, tables: string[]): Promise<Rows> {
    const parts = tables.map((name) => `SELECT '${name}' AS name, to_json(t)::VARCHAR AS content FROM ${name} t`);
    const sql = `${parts.join(' UNION ALL ')} ORDER BY content`;
    const found: Rows = Object.fromEntries(tables.map((name) => [name, []]));
    for (const { name, content } of JSON.parse(await run(['query', sql, '--format', 'json', '--out', out]))) {
      found[name].push(JSON.parse(content));
    }
    return found;
  }

  /** The text of each file that `export` writes to the folder. */
  async function exported(out: string, folder: string): Promise<Record<string, string>> {
    await run(['export', folder, '--out', out]);
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const paths = files.map((file) => join(file.parentPath, file.name));
    return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
  }

  return { root, start, run, rows, exported };
}

export type BuiltPackage = ReturnType<typeof builtPackage>;
