import type { Settings } from '@pagelake/config';

export const variable = (name: string): string | undefined => process.env[name]?.trim() || undefined;

/** Databricks only when an endpoint is named, because DATABRICKS_HOST may be set just for volumes or tables. */
export function providerNameOf(settings: Settings): NonNullable<Settings['claude_provider']> {
  return settings.claude_provider ?? (variable('CLAUDE_ENDPOINT_NAME') ? 'databricks' : 'anthropic');
}

/** The model's name at its provider. It needs no credentials. */
export function modelOf(settings: Settings): string {
  const model = settings.claude_model;
  const isAnthropicsName = model.startsWith('claude-');
  switch (providerNameOf(settings)) {
    case 'databricks':
      return variable('CLAUDE_ENDPOINT_NAME') ?? (isAnthropicsName ? `system.ai.${model}` : model);
    case 'bedrock':
      return isAnthropicsName ? `global.anthropic.${model}` : model;
    default:
      return model;
  }
}

/** Anthropic's own name for a model, without a cloud's prefix, a date or a version. */
export function plainNameOf(model: string): string {
  return model
    .replace(/^(?:system\.ai\.)?(?:databricks-)?/, '')
    .replace(/^(?:arn:.*\/)?(?:[\w-]+\.)?anthropic\./, '')
    .replace(/(?:[-@]\d{8})?(?:-v\d+(?::\d+)?)?$/, '');
}

/** From generation 5 on, a model thinks before it answers unless told otherwise, and that is paid for as output. */
export function thinksByDefault(model: string): boolean {
  return Number(/^claude-[a-z]+-(\d+)/.exec(plainNameOf(model))?.[1]) >= 5;
}

export const vertexRegion = (): string => variable('CLOUD_ML_REGION') ?? 'global';
