import { shows } from './cues.ts';
import type { Unit } from './units.ts';

const FIGURES = /^Fig(?:ure)?s\.? ?(\d+) ?[-–—] ?(\d+)/i;

/**
 * The sections that go on with a caption of several figures, such as "26. Inventia montana." after "Figs. 24-28".
 * They look like the numbered headings of treatments, but cite no figures and no publication.
 */
export function legendsOf(units: readonly Unit[]): Set<number> {
  const legends = new Set<number>();
  let figures: RegExpExecArray | null = null;
  for (const unit of units.filter(({ opens }) => opens)) {
    const number = Number.parseInt(unit.text, 10);
    const covered = figures !== null && number >= Number(figures[1]) && number <= Number(figures[2]);
    if (covered && shows(unit, 'numbered') && !shows(unit, 'figureAtEnd') && !shows(unit, 'citation'))
      legends.add(unit.section);
    else figures = FIGURES.exec(unit.text);
  }
  return legends;
}
