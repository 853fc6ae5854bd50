/** An item of a YAML list that is one character, bare or in single quotes. */
const ITEM = /^ *- (?:([^'"])|'([^'])'|'(')'')$/u;

/** The characters that a recogniser's description lists. */
export async function charactersIn(description: string): Promise<string[]> {
  // The authors' files end with the list, in a plain form. A YAML parser takes longer over it than the model takes to load.
  const lines = description.split(/^ *character_dict:\r?\n/m)[1]?.split(/\r?\n(?!$)|\r?\n$/) ?? [];
  const characters = lines.filter(Boolean).map((line) => ITEM.exec(line)?.slice(1).join(''));
  if (characters.length > 0 && characters.every((character) => character !== undefined)) return characters;

  // Without types, so that digits stay text.
  const parsed = (await import('yaml')).parse(description, { schema: 'failsafe' }) as {
    PostProcess?: { character_dict?: string[] };
  } | null;
  return parsed?.PostProcess?.character_dict ?? [];
}
