/** A section, or a piece of a long one, as the model gets it. */
export interface Passage {
  section: number;
  page: number;
  text: string;
}

/** What the tags around a passage add. */
export const TAG_CHARACTERS = 40;
const TABLE_HEADER = /^(?:\|.*\n)+?\|[ :|-]+\n/;

export const sizeOf = (passages: readonly Passage[]): number =>
  passages.reduce((sum, { text }) => sum + text.length + TAG_CHARACTERS, 0);

/** All of the passages, in order, in parts of about `most` characters. */
export function partsOf(passages: readonly Passage[], most: number): Passage[][] {
  const parts: Passage[][] = [];
  let room = 0;
  for (const passage of passages.flatMap((whole) => piecesOf(whole, most))) {
    const size = sizeOf([passage]);
    if (size > room) {
      parts.push([]);
      room = most;
    }
    parts.at(-1)!.push(passage);
    room -= size;
  }
  return parts;
}

/** Cuts at the end of a line, or else of a word. Each piece of a table has its header. */
function piecesOf(passage: Passage, most: number): Passage[] {
  if (passage.text.length <= most) return [passage];
  const found = TABLE_HEADER.exec(passage.text)?.[0] ?? '';
  const header = found.length < most / 2 ? found : '';
  const pieces: Passage[] = [];
  const room = most - header.length;
  for (let rest = passage.text.slice(header.length); rest !== '';) {
    const head = rest.slice(0, room);
    const end = rest.length <= room ? room : head.lastIndexOf('\n') + 1 || head.lastIndexOf(' ') + 1 || room;
    pieces.push({ ...passage, text: (header + rest.slice(0, end)).toWellFormed() });
    rest = rest.slice(end);
  }
  return pieces;
}
