import { onSameRow, type Word } from '../page/line.ts';

/** Three are an ellipsis. */
const FEWEST_DOTS = 4;
/** In ems: the widest step between the dots of a leader, and from its title to the first. */
const WIDEST = { step: 1, start: 1.6 };
/** In ems: a leader is moved to within a plain space of its title, which keeps the two in one line. */
const SPACE = 0.3;

const isDot = (word: Word | undefined): word is Word => word?.text === '.';
const follows = (word: Word, previous: Word, reach: number): boolean =>
  onSameRow(previous, word) && word.left > previous.left && word.left - previous.right < reach * word.size;

/** Makes each row of spaced dots one word that starts at its title, so that the dots are not taken for columns. */
export function withLeadersWhole(words: Word[]): Word[] {
  if (!words.some((word, at) => isDot(word) && isDot(words[at + 1]))) return words;
  const result: Word[] = [];
  for (let at = 0, first = words[0]; first; first = words[++at]) {
    let last = first;
    let count = 1;
    for (
      let next = words[at + 1];
      isDot(last) && isDot(next) && follows(next, last, WIDEST.step);
      next = words[at + ++count]
    )
      last = next;
    if (count < FEWEST_DOTS) {
      result.push(first);
      continue;
    }
    const title = result.at(-1);
    const isLeader = title && follows(first, title, WIDEST.start);
    const left = isLeader ? Math.min(first.left, title.right + SPACE * first.size) : first.left;
    result.push({ ...first, left, right: last.right, text: `.${' .'.repeat(count - 1)}` });
    at += count - 1;
  }
  return result;
}
