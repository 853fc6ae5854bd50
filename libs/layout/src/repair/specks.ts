import { onSameRow, type Word } from '../page/line.ts';

/** What OCR makes of a cell's border, or of the white between two cells. */
const SPECK = /^[_|=~—–-]{0,2}[_|=][_|=~—–-]{0,2}$/;
/** In ems: the room between its neighbours that shows it to be no part of a sentence. An equals sign is wide itself. */
const ROOM = { usual: 1.4, equals: 2.4 };

/** OCR's words, without the specks that would tie the cells of a row together. */
export function withoutSpecks(words: Word[]): Word[] {
  return words.filter((word, at) => {
    const [before, after] = [words[at - 1], words[at + 1]];
    if (!before || !after || !SPECK.test(word.text) || !onSameRow(before, after)) return true;
    const isCell = Math.min(word.left - before.right, after.left - word.right) > ROOM.usual * after.size;
    return isCell || after.left - before.right < (word.text === '=' ? ROOM.equals : ROOM.usual) * after.size;
  });
}
