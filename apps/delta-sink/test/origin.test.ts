import { loadSettings } from '@pagelake/config';
import { recipeStep } from '@pagelake/stage';
import { expect, it } from 'vitest';
import { originsOf } from '../src/origin.ts';

it('keeps apart the values that stages have for one setting', async () => {
  const step = (stage, claude_model, lang) => recipeStep(stage, { ...loadSettings({ env: {} }), claude_model, lang });
  const recipe = [step('claude-ocr', 'large', 'fra'), step('fields', 'small', 'eng'), step('pictures', 'small', 'eng')];
  const origins = await originsOf([{ job: { file_id: 'a' }, body: {}, recipe }], [], undefined);
  expect(JSON.parse(origins.get('a').settings)).toMatchObject({
    claude_model: 'large',
    field_claude_model: 'small',
    lang: 'fra',
    picture_lang: 'eng',
  });
});
