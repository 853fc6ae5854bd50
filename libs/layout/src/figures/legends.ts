/** The legend of a chart, whose keys would pass for bullets and whose labels for headings. */
import { clustersOf } from '../geometry/clusters.ts';
import { overlapX, overlapY } from '../geometry/rect.ts';
import { type Line, lineOf, onSameRow, rowsOf } from '../page/line.ts';
import { type Passage, passageOf, type Taken } from '../page/passage.ts';
import { countOf } from '../statistics.ts';
import { endsSentence } from '../text/cues.ts';

/** A list may have bullets in several colours too, but its items have more words. */
const MOST_LABEL_WORDS = 5;
/** In ems: the space between two rows of one legend. */
const ROW_GAP = 2;
/** One label is no legend. */
const FEWEST_KEYS = 2;

const isKey = ({ text }: { text: string }): boolean => text === '•';
const keysIn = ({ words }: Line): number => countOf(words, (word) => !!word.run.keyed && !isKey(word));

export function isLegendEntry(line: Line): boolean {
  // A key that was read as a bullet may stand alone, since its own edge parts it from its label.
  if (isKey(line)) return !!line.words[0]?.run.keyed;
  const keys = keysIn(line);
  return keys > 0 && countOf(line.words, (word) => !isKey(word)) <= MOST_LABEL_WORDS * keys && !endsSentence(line.text);
}

function labelsOf(legend: readonly Line[]): Passage {
  const labels = rowsOf(legend)
    .flatMap((row) => row.lines)
    .filter((line) => !line.words.every(isKey))
    .map((line) =>
      lineOf(
        line.words.filter((word) => !isKey(word)),
        line.mirrored,
      ),
    );
  return passageOf('paragraph', labels, ['figure'], labels.map((line) => line.text).join(' '));
}

/** Gathers the labels of each legend into one passage. */
export function takeLegends(lines: Line[]): Taken {
  const entries = lines.filter(isLegendEntry);
  const areNear = (a: Line, b: Line): boolean =>
    onSameRow(a, b) || (overlapX(a, b) > 0 && overlapY(a, b) > -ROW_GAP * a.size);
  const legends = clustersOf(entries, (line) => entries.filter((other) => areNear(line, other))).filter(
    (legend) => legend.reduce((sum, line) => sum + keysIn(line), 0) >= FEWEST_KEYS,
  );
  const taken = new Set(legends.flat());
  return { passages: legends.map(labelsOf), rest: lines.filter((line) => !taken.has(line)) };
}
