// Measures CPU time, so it runs only in the long form: npm run test:fuzz.
import { describe, expect, it } from 'vitest';
import { TARGETS } from './targets.ts';

const LENGTH = 10_000;
const LONGER = 4;
/** Linear work takes 4 times as long on the longer input, and quadratic work 16 times. */
const MOST_GROWTH = 10;
/** Shorter times are mostly noise. */
const LEAST_MS = 5;

const filled = (piece, length) => piece.repeat(Math.ceil(length / piece.length));

/** Two long runs, of which the second makes a parser go back to the first. */
const PAIRS = {
  'a wide row above many rows': (n) => `${filled('|a', n)}\n|-|\n${filled('|\n', n)}`,
  'a wide HTML row above many rows': (n) => `<table>${filled('<td>', n)}${filled('<tr>', n)}</table>`,
  'a long cell with a wide span': (n) =>
    `<table><td colspan=${n / 100} rowspan=0>${filled('a', n)}${filled('<tr>', 400)}</table>`,
  'open tags, then others that close': (n) => `<table><td>${filled('<b>', n)}${filled('</i>', n)}</table>`,
  'a long item above many lines': (n) => `– ${filled('1 ', n)}\n${filled('a\n', n)}`,
  'a long heading above many others': (n) => `# ${filled('a ', n)}\n${filled('## A\nb\n', n)}`,
};

function cpuMs(run, text) {
  const before = process.threadCpuUsage();
  run(text);
  const { user, system } = process.threadCpuUsage(before);
  return (user + system) / 1000;
}

/** A pause to collect garbage can spoil one measurement, so it takes three to fail. */
function growsTooFast(run, shape) {
  const [short, long] = [shape(LENGTH), shape(LENGTH * LONGER)];
  for (let round = 0; round < 3; round++) {
    const first = cpuMs(run, short);
    if (first < LEAST_MS || cpuMs(run, long) < first * MOST_GROWTH) return false;
  }
  return true;
}

describe.runIf(process.env.FUZZ_RUNS)('time grows no faster than the input', { timeout: 600_000 }, () => {
  it.each(Object.keys(TARGETS))('for %s', (name) => {
    const {
      pieces,
      frames = [
        ['', ''],
        ['a', '!'],
      ],
      run,
    } = TARGETS[name];
    const runs = frames.flatMap(([before, after]) =>
      pieces.map((piece) => [JSON.stringify([before, piece, after]), (n) => before + filled(piece, n) + after]),
    );
    const slow = [...runs, ...Object.entries(PAIRS)].filter(([, shape]) => growsTooFast(run, shape));
    expect(slow.map(([label]) => label)).toEqual([]);
  });
});
