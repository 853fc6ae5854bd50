import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuiltPackage } from '../package-under-test.ts';

/** Values that each setting takes: one of its type, or all of its choices. */
export type Samples = Record<string, unknown[]>;

/** Every probe holds this key, so that pagelake checks the settings and then stops without acting on them. */
const UNKNOWN = 'zzz_no_such_setting';

const variableOf = (key: string) => `PAGELAKE_${key.toUpperCase()}`;
const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));

/** The samples that pagelake refuses, in a file or in a variable. */
export async function refusedSettings(pagelake: BuiltPackage, samples: Samples, folder: string): Promise<string[]> {
  const file = join(folder, 'probe.json');
  async function complaints(inFile: object, env: Record<string, string>): Promise<string> {
    writeFileSync(file, JSON.stringify({ ...inFile, [UNKNOWN]: 1 }, null, 1));
    const { code, stderr } = await pagelake.start(['status'], { ...env, PAGELAKE_CONFIG: file }).done;
    if (code !== 2 || !stderr.includes(UNKNOWN)) throw new Error(`The probe was not refused: ${stderr}`);
    return stderr.replaceAll(file, '').replaceAll(/Did you mean .*/g, '');
  }

  const refused: string[] = [];
  const rounds = Math.max(...Object.values(samples).map((values) => values.length));
  for (let round = 0; round < rounds; round++) {
    const given = Object.entries(samples).flatMap(([key, values]) => (round in values ? [[key, values[round]]] : []));
    const ofFile = await complaints(Object.fromEntries(given), {});
    const ofEnv = await complaints({}, Object.fromEntries(given.map(([key, v]) => [variableOf(key), asText(v)])));
    for (const [key, value] of given) {
      if (new RegExp(`\\b${key}\\b`).test(ofFile)) refused.push(`${key}: ${asText(value)}`);
      if (new RegExp(`\\b${variableOf(key)}\\b`).test(ofEnv)) refused.push(`${variableOf(key)}=${asText(value)}`);
    }
  }
  return refused;
}

/** Other services' variables that the built code names. That they work is left to the tests of each service. */
export function variables(root: string): string[] {
  const code = globSync(join(root, 'dist/*.js')).map((path) => readFileSync(path, 'utf8'));
  return code.join().match(/\b(ANTHROPIC|AWS|CLAUDE_ENDPOINT|COUCHDB|DATABRICKS)(_[A-Z0-9]+)+\b/g) ?? [];
}
