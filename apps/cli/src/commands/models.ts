import { statSync } from 'node:fs';
import type { Settings } from '@pagelake/config';
import { embeddingFiles, modelName, TESTED_MODEL } from '@pagelake/embeddings';
import { PagelakeError } from '@pagelake/errors';
import { modelFolder, modelPath, pullModel, type ModelFile } from '@pagelake/models';
import { paddleFiles } from '@pagelake/ocr';
import { EXIT } from '../exit-status.ts';
import { note, say, toJson } from '../output/terminal.ts';
import { megabytes } from '../output/words.ts';

interface Model {
  name: string;
  files: ModelFile[];
  /** Whether the settings name it. `pull` without names fetches these. */
  chosen: boolean;
}

function knownModels(settings: Settings): Model[] {
  const paddle = (['tiny', 'small'] as const).map((size) => ({
    name: `paddle-${size}`,
    files: paddleFiles(size),
    chosen: size === settings.paddle_model,
  }));
  const given = settings.chunks?.embedding_model;
  const chosen = given && modelName(given, settings);
  const embedding = [...new Set([TESTED_MODEL, chosen || TESTED_MODEL])].map((name) => ({
    name,
    files: embeddingFiles(name),
    chosen: name === chosen,
  }));
  return [...paddle, ...embedding.filter(({ files }) => files.length > 0)];
}

export async function pullModels(names: string[], settings: Settings): Promise<number> {
  const known = knownModels(settings);
  const unknown = names.find((name) => !known.some((model) => model.name === name));
  if (unknown !== undefined) {
    const message = `There is no model "${unknown}". Choose from ${known.map(({ name }) => name).join(', ')}.`;
    throw new PagelakeError('usage', 'model_unknown', message);
  }
  for (const { name, files, chosen } of known) {
    if (names.length > 0 ? !names.includes(name) : !chosen) continue;
    await pullModel(files, settings, { report: note });
    say(`${name} is in ${modelFolder(settings)}`);
  }
  return EXIT.done;
}

export async function listModels(settings: Settings, options: { json?: boolean }): Promise<number> {
  const models = knownModels(settings).map(({ name, files }) => {
    const found = files.map((model) => {
      const path = modelPath(model, settings);
      return { path, bytes: statSync(path, { throwIfNoEntry: false })?.size ?? null };
    });
    return { name, present: found.every(({ bytes }) => bytes !== null), files: found };
  });
  if (options.json) {
    say(toJson({ model_location: modelFolder(settings), models }, 2));
    return EXIT.done;
  }
  const width = Math.max(...models.map(({ name }) => name.length));
  say(`Models in ${modelFolder(settings)}`);
  for (const { name, present, files } of models) {
    const size = megabytes(files.reduce((sum, { bytes }) => sum + (bytes ?? 0), 0));
    say(`  ${name.padEnd(width)}  ${present ? `present, ${size}` : `missing (pagelake models pull ${name})`}`);
  }
  return EXIT.done;
}
