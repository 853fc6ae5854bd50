import { SHAPING_SETTINGS, shapingOf, VERSION, type Settings } from '@pagelake/config';
import type { Message, OcrMode, RecipeStep } from '@pagelake/events';
import type { Stage } from './stage.ts';

/** The record of a stage, or of a task within one, as `SHAPING_SETTINGS` names them. `more` is what no setting holds. */
export function recipeStep(stage: string, settings: Settings, more: object = {}): RecipeStep {
  return { stage, version: VERSION, settings: JSON.stringify({ ...shapingOf(settings, stage), ...more }) };
}

/** Makes a stage add its version and settings to the recipe of each page or document that it publishes. */
export function withRecipe(stage: Stage, settings: Settings): Stage {
  if (!(stage.name in SHAPING_SETTINGS)) return stage;
  const steps = new Map<OcrMode, RecipeStep>();
  const stepFor = (ocr: OcrMode): RecipeStep => {
    const step = steps.get(ocr) ?? recipeStep(stage.name, { ...settings, ocr });
    steps.set(ocr, step);
    return step;
  };

  const sign = (message: Message): Message => {
    const { topic, event } = message;
    if (!('recipe' in event)) return message;
    // The submitter's choice of `ocr` overrules the stage's own.
    const own = stepFor(event.job.options.ocr ?? settings.ocr);
    const others = event.recipe.filter((step) => step.stage !== stage.name);
    return { topic, event: { ...event, recipe: [...others, own] } } as Message;
  };

  return {
    ...stage,
    async handle(message, context) {
      const publish = (messages: readonly Message[]): Promise<void> => context.publish(messages.map(sign));
      return (await stage.handle(message, { ...context, publish })).map(sign);
    },
    giveUp: (message, failure) => stage.giveUp(message, failure).map(sign),
  };
}
