import { SHAPING_SETTINGS, shapingOf, VERSION, type Settings } from '@pagelake/config';
import type { Message, OcrMode, RecipeStep } from '@pagelake/events';
import type { Stage } from './stage.ts';

/** Makes a stage add its version and settings to the recipe of each page or document that it publishes. */
export function withRecipe(stage: Stage, settings: Settings): Stage {
  if (!(stage.name in SHAPING_SETTINGS)) return stage;
  const steps = new Map<OcrMode, RecipeStep>();
  const stepFor = (ocr: OcrMode): RecipeStep => {
    const step = steps.get(ocr) ?? {
      stage: stage.name,
      version: VERSION,
      settings: JSON.stringify(shapingOf({ ...settings, ocr }, stage.name)),
    };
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
