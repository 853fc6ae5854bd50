import { array, nullable, record, string, withDefault, type Infer } from './avro.ts';

const step = record('RecipeStep', {
  stage: string,
  /** Of pagelake. Null for work of release 0.1.0, which kept no record. */
  version: nullable(string),
  /** JSON: the values of the stage's settings that shape rows. */
  settings: string,
});

/** What made a page or a document: a step for each stage that worked on it, and more where its pages differ. */
export const recipe = withDefault(array(step), []);

export type RecipeStep = Infer<typeof step>;
