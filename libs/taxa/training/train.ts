import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { modelFrom, WEIGHT_UNIT, type Model, type StoredModel } from '../src/model.ts';
import { findTreatments } from '../src/treatments.ts';
import { type Article, examplesOf, readArticles } from './articles.ts';
import { encode, fit } from './fit.ts';
import { f1Of, summaryOf, tallyDescriptions, tallyNames } from './score.ts';

const USAGE = `Usage: node libs/taxa/training/train.ts FOLDER [--hold-out PREFIX]...
Trains the model of taxa.TaxaExtractor on the labelled .ann files in FOLDER and saves it.
With --hold-out it saves nothing: it trains without the files whose names start with PREFIX and scores those.
Given several prefixes, it holds out each in turn.`;
const WEIGHTS = fileURLToPath(new URL('../src/weights.json', import.meta.url));

function stored({ wording, hidden, output }: Model): StoredModel {
  const whole = (weights: Float32Array): number[] => Array.from(weights, (weight) => Math.round(weight / WEIGHT_UNIT));
  // In the order of first sight, the words would still spell out their sentences.
  const sorted = [...wording].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    version: 1,
    wording: Object.fromEntries(sorted.map(([feature, weights]) => [feature, whole(weights)])),
    hidden: hidden.map(whole),
    output: output.map(whole),
  };
}

/** Prints the scores of a model on articles, and returns the F1 of names and of descriptions. */
function report(label: string, model: Model, articles: readonly Article[]): number[] {
  const results = articles.map(({ blocks, sections }) => [blocks, findTreatments(sections, model)] as const);
  return Object.entries({ names: tallyNames, descriptions: tallyDescriptions }).map(([what, tally]) => {
    const tallies = results.map((result) => tally(...result));
    console.log(`${label} ${what}: ${summaryOf(tallies)}`);
    return f1Of(tallies);
  });
}

const options = { 'hold-out': { type: 'string', multiple: true } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const prefixes = values['hold-out'] ?? [];
const articles = positionals.flatMap(readArticles);
const named = (prefix: string): Article[] => articles.filter(({ name }) => name.startsWith(prefix));
if (articles.length === 0 || prefixes.some((prefix) => [0, articles.length].includes(named(prefix).length))) {
  console.error(USAGE);
  process.exit(2);
}

const encoded = encode(articles.map(examplesOf));
const trainedWithout = (heldOut: readonly Article[]): StoredModel =>
  stored(fit(encoded.articles.filter((_, at) => !heldOut.includes(articles[at]!)).flat(), encoded.names));

if (prefixes.length === 0) {
  const weights = trainedWithout([]);
  writeFileSync(WEIGHTS, `${JSON.stringify(weights)}\n`);
  console.log(`Saved ${Object.keys(weights.wording).length} features to ${WEIGHTS}`);
  report('Training text', modelFrom(weights), articles);
} else {
  const scores = prefixes.map((prefix) => report(prefix, modelFrom(trainedWithout(named(prefix))), named(prefix)));
  const mean = (at: number): string => (scores.reduce((sum, own) => sum + own[at]!, 0) / scores.length).toFixed(3);
  console.log(`Mean F1: names ${mean(0)}, descriptions ${mean(1)}`);
}
