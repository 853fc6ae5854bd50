import { settingsFrom } from '@pagelake/config';
import { findModel, TESTED_MODEL } from '@pagelake/embeddings';
import { cached } from './cache.ts';

/** A folder for `model_location` that holds the real embedding model, from the hub. */
export function fetchEmbeddingModel(): Promise<string> {
  return cached('embedding-model', TESTED_MODEL, async (folder) => {
    await findModel(TESTED_MODEL, settingsFrom({ model_location: folder }));
  });
}
