import type { BuiltPackage } from '../package-under-test.ts';

/** The entries under a heading of `--help`, each as its name and its description on one line. */
function entries(help: string, heading: string): string[][] {
  const [, block = ''] = new RegExp(`^${heading}:\\n((?: {2}.*\\n)+)`, 'm').exec(help) ?? [];
  const lines = block.replaceAll(/\n {3,}(?=\S)(?!--?\w[\w-]*(,| [<[]| {2}))/g, ' ').split('\n');
  return lines.filter(Boolean).map((line) => line.trim().split(/ {2,}/));
}

function choices(subject: string, description = ''): string[] {
  const [, listed = ''] = /\(choices: ((?:"[^"]*",? ?)+)/.exec(description) ?? [];
  return [...listed.matchAll(/"(.*?)"/g)].map(([, choice]) => `${subject} takes ${choice}`);
}

/** Commands, arguments and flags, as `--help` shows them. */
export async function commands(pagelake: BuiltPackage, path: string[] = []): Promise<string[]> {
  const help = await pagelake.run([...path, '--help']);
  const command = ['pagelake', ...path].join(' ');
  const facts = [command];

  const [usage = ''] = help.split('\n');
  const positions = (usage.match(/[<[].*?[>\]]/g) ?? []).filter((word) => !/^\[(options|command)\]$/.test(word));
  const required = positions.filter((word) => word.startsWith('<')).length;
  for (let count = required; count <= positions.length; count++) facts.push(`${command} takes ${count} arguments`);
  if (positions.at(-1)?.includes('...')) facts.push(`${command} repeats its last argument`);
  for (const [, description] of entries(help, 'Arguments')) facts.push(...choices(command, description));

  // Options may be grouped under any heading.
  const headings = [...help.matchAll(/^(\w[\w ]*):$/gm)].map(([, heading]) => heading);
  for (const [spelling, description] of headings.flatMap((heading) => entries(help, heading))) {
    if (!spelling.startsWith('-')) continue;
    for (const flag of spelling.match(/(?<!\S)--?[\w-]+/g) ?? []) {
      if (!spelling.includes('<')) facts.push(`${command} ${flag}`);
      if (/[<[]/.test(spelling)) facts.push(`${command} ${flag} VALUE`);
      facts.push(...choices(`${command} ${flag}`, description));
    }
  }

  for (const [spelling] of entries(help, 'Commands')) {
    const [name] = spelling.split(/[ |]/);
    if (name !== 'help') facts.push(...(await commands(pagelake, [...path, name])));
  }
  return facts;
}
