import type { PathPoint } from '../content/graphics.ts';
import type { Matrix } from '../content/matrix.ts';

/** By pdf.js's path operators (move, line, cubic, quadratic): the points that follow each, and their kind. */
const PATH_STEPS = [
  [1, 'move'],
  [1, 'line'],
  [3, 'curve'],
  [2, 'curve'],
] as const;

export function pointsOf(data: ArrayLike<number>, m: Matrix): PathPoint[] {
  const points: PathPoint[] = [];
  let start: PathPoint | undefined;
  for (let at = 0; at < data.length;) {
    const step = PATH_STEPS[data[at++]!];
    if (!step && start) points.push({ ...start, by: 'line' });
    for (let left = step?.[0] ?? 0; step && left > 0; left--, at += 2) {
      const [x, y] = [data[at]!, data[at + 1]!];
      points.push({ x: m[0] * x + m[2] * y + m[4], y: m[1] * x + m[3] * y + m[5], by: step[1] });
      if (step[1] === 'move') start = points.at(-1);
    }
  }
  return points;
}
