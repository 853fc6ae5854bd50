import { type Model, modelFrom } from './model.ts';
import weights from './weights.json' with { type: 'json' };

export { findTreatments, type Treatment } from './treatments.ts';

/** The model that ships with pagelake. `training/train.ts` makes its weights. */
export function trainedModel(): Model {
  return modelFrom(weights);
}
