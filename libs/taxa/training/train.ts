import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { modelFrom, WEIGHT_UNIT, type Model, type StoredModel } from '../src/model.ts';
import { findTreatments } from '../src/treatments.ts';
import { examplesOf, readArticles } from './articles.ts';
import { fit } from './fit.ts';
import { summaryOf, tallyDescriptions, tallyNames } from './score.ts';

const USAGE = `Usage: node libs/taxa/training/train.ts FOLDER [--hold-out PREFIX]
Trains the model of taxa.TaxaExtractor on the labelled .ann files in FOLDER and saves it.
With --hold-out it saves nothing: it trains without the files whose names start with PREFIX and scores those.`;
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

const { values, positionals } = parseArgs({ allowPositionals: true, options: { 'hold-out': { type: 'string' } } });
const prefix = values['hold-out'];
const articles = positionals.flatMap(readArticles);
const heldOut = articles.filter(({ name }) => prefix !== undefined && name.startsWith(prefix));
if (articles.length === heldOut.length || (prefix !== undefined && heldOut.length === 0)) {
  console.error(USAGE);
  process.exit(2);
}

const weights = stored(fit(articles.filter((article) => !heldOut.includes(article)).map(examplesOf)));
if (prefix === undefined) {
  writeFileSync(WEIGHTS, `${JSON.stringify(weights)}\n`);
  console.log(`Saved ${Object.keys(weights.wording).length} features to ${WEIGHTS}`);
} else {
  const model = modelFrom(weights);
  const results = heldOut.map(({ blocks, sections }) => [blocks, findTreatments(sections, model)] as const);
  console.log(`names:        ${summaryOf(results.map((result) => tallyNames(...result)))}`);
  console.log(`descriptions: ${summaryOf(results.map((result) => tallyDescriptions(...result)))}`);
}
