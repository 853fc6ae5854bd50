import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pagelake } from './cli.ts';
import { rowsIn } from './rows.ts';
import { scratch } from '../support/scratch.ts';

/** A folder of input files and a lake beside it, with the command line pointed at both. */
export function inboxWith(files = {}) {
  const root = scratch();
  const inbox = join(root, 'in');
  const out = join(root, 'lake');
  const put = (name, content) => {
    mkdirSync(dirname(join(inbox, name)), { recursive: true });
    writeFileSync(join(inbox, name), content);
    return join(inbox, name);
  };
  mkdirSync(inbox);
  for (const [name, content] of Object.entries(files)) put(name, content);
  const cli = (...args) => pagelake([...args, '--out', out]);

  return {
    root,
    inbox,
    out,
    put,
    cli,
    /** Runs on the inbox, and returns the exit status with the JSON summary. */
    async run(...flags) {
      const { code, stdout, stderr } = await cli('run', inbox, '--json', ...flags);
      if (!stdout) throw new Error(`run exited with ${code}: ${stderr}`);
      return { code, ...JSON.parse(stdout) };
    },
    /** A table's rows in the order of the given columns, read in this process. */
    async rows(table, ...order) {
      const rows = await rowsIn(out, table);
      const key = (row) => order.map((column) => String(row[column]).padStart(300)).join();
      return rows.sort((a, b) => (key(a) < key(b) ? -1 : 1));
    },
  };
}
