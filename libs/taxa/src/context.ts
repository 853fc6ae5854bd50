import { CUE_COUNT, PARTS } from './cues.ts';
import { chanceAsName, chanceOf, ROLES, type Odds } from './roles.ts';
import type { Unit } from './units.ts';

/** Over how many letters the text before and after a unit fades: a sentence, a paragraph, a page. */
const MEMORIES = [120, 600, 3000];
/** After a name, how many letters of other text make a description less expected. */
const NAME_MEMORY = 1500;
const NEIGHBOURS = [-2, -1, 0, 1, 2];
const NOTHING: Odds = new Float32Array(ROLES.length);
const NO_CUES = Array.from({ length: CUE_COUNT }, () => 0);

/** Gives, for the unit at an index, the network's input: the first step's odds for it and for what surrounds it. */
export function contextOf(units: readonly Unit[], odds: readonly Odds[]): (at: number) => Float32Array {
  const forwards = units.map((_, at) => at);
  const backwards = forwards.toReversed();
  const sameSection = (a: number, b: number): boolean => units[a]?.section === units[b]?.section;
  const trails = [forwards, backwards].flatMap((order) => [
    ...MEMORIES.map((memory) => fading(order, units, odds, memory)),
    withinSection(order, units, odds),
  ]);
  const [nameBefore, nameAfter] = [forwards, backwards].map((order) => nearestName(order, units, odds));
  const parts = partsOf(units, odds);
  const sectionCues = meanCues(units);
  const profiles = sectionProfiles(units, odds);

  return (at) => {
    const input: number[] = [];
    for (const chance of odds[at]!) input.push(Math.max(-2, Math.log(chance) / 4) + 1);
    for (const step of NEIGHBOURS) for (const chance of odds[at + step] ?? NOTHING) input.push(chance);
    for (const trail of trails) for (const chance of trail[at]!) input.push(chance);
    for (const step of [-1, 0, 1]) {
      const text = units[at + step]?.text ?? '';
      input.push(
        Math.log(text.length + 1) / 3 - 1,
        Number(!sameSection(at + step, at + step - 1)),
        Number(!sameSection(at + step, at + step + 1)),
        Number(/^[\p{Ll}\d(]/u.test(text)),
        Number(text.endsWith('.')),
      );
    }
    input.push(...nameBefore![at]!, ...nameAfter![at]!, ...parts[at]!, ...sectionCues.get(units[at]!.section)!);
    input.push(...units[at]!.cues, ...(units[at + 1]?.cues ?? NO_CUES));
    input.push(...profiles.get(units[at]!.section)!);
    return new Float32Array(input);
  };
}

/** The mean odds of the text passed so far, the nearer the weightier. Asides are passed over. */
function fading(order: readonly number[], units: readonly Unit[], odds: readonly Odds[], memory: number): Odds[] {
  const trail = Array.from<Odds>({ length: order.length });
  let mean = NOTHING;
  for (const at of order) {
    trail[at] = mean;
    const share = 1 - Math.exp((-units[at]!.text.length * (1 - chanceOf(odds[at]!, 'aside'))) / memory);
    mean = mix(mean, odds[at]!, share);
  }
  return trail;
}

/** The mean odds of the text passed so far in the unit's own section. */
function withinSection(order: readonly number[], units: readonly Unit[], odds: readonly Odds[]): Odds[] {
  const trail = Array.from<Odds>({ length: order.length });
  let mean = NOTHING;
  let letters = 0;
  let open = -1;
  for (const at of order) {
    const { section, text } = units[at]!;
    if (section !== open) [mean, letters, open] = [NOTHING, 0, section];
    trail[at] = mean;
    letters += text.length;
    mean = mix(mean, odds[at]!, text.length / letters);
  }
  return trail;
}

/** How likely it is that a name was passed lately with no description since, and a description with no name since. */
function nearestName(order: readonly number[], units: readonly Unit[], odds: readonly Odds[]): [number, number][] {
  const trail = Array.from<[number, number]>({ length: order.length });
  let named = 0;
  let described = 0;
  for (const at of order) {
    trail[at] = [named, described];
    const { length } = units[at]!.text;
    const name = chanceAsName(odds[at]!);
    const description = chanceOf(odds[at]!, 'description') * Math.min(1, length / MEMORIES[0]!);
    const kept = Math.exp(-length / NAME_MEMORY);
    named = Math.max(name, named * kept * (1 - description));
    described = Math.max(description, described * kept * (1 - name));
  }
  return trail;
}

/** How surely each unit lies in each part of a treatment, by the last label. A name starts afresh. */
function partsOf(units: readonly Unit[], odds: readonly Odds[]): number[][] {
  const labels = Object.values(PARTS);
  let part = labels.map(() => 0);
  return units.map(({ text }, at) => {
    const opened = labels.map((label) => Number(label.test(text)));
    const kept = (1 - chanceAsName(odds[at]!)) * Math.exp(-text.length / MEMORIES.at(-1)!);
    return (part = opened.includes(1) ? opened : part.map((sureness) => sureness * kept));
  });
}

/** For each section, the share of its units that show each cue. */
function meanCues(units: readonly Unit[]): Map<number, number[]> {
  const means = new Map<number, number[]>();
  for (const [section, own] of Map.groupBy(units, (unit) => unit.section)) {
    means.set(
      section,
      NO_CUES.map((_, cue) => own.reduce((sum, { cues }) => sum + cues[cue]!, 0) / own.length),
    );
  }
  return means;
}

/** For each section: its length, its opening, and the mean odds of it and of the sections on either side. */
function sectionProfiles(units: readonly Unit[], odds: readonly Odds[]): Map<number, number[]> {
  const sections = [...Map.groupBy(units.keys(), (at) => units[at]!.section)].map(([section, own]) => {
    let [mean, letters] = [NOTHING, 0];
    for (const at of own) {
      letters += units[at]!.text.length;
      mean = mix(mean, odds[at]!, units[at]!.text.length / letters);
    }
    return { section, first: own[0]!, mean, letters };
  });
  return new Map(
    sections.map(({ section, first, mean, letters }, at) => [
      section,
      [
        Math.log(letters) / 3 - 1.5,
        ...odds[first]!,
        ...units[first]!.cues,
        ...mean,
        ...(sections[at - 1]?.mean ?? NOTHING),
        ...(sections[at + 1]?.mean ?? NOTHING),
      ],
    ]),
  );
}

function mix(mean: Odds, added: Odds, share: number): Odds {
  const mixed = new Float32Array(mean.length);
  for (let role = 0; role < mean.length; role++) mixed[role] = mean[role]! + (added[role]! - mean[role]!) * share;
  return mixed;
}
