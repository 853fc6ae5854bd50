import { estimate, type Outline } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { partsOf } from './parts.ts';
import type { Plan } from './plan.ts';
import { requestFor } from './request.ts';

/** What it is likely to cost to extract fields from documents with these numbers of characters. */
export function estimateFields(
  settings: Settings,
  plans: readonly Plan[],
  lengths: readonly number[],
): ReturnType<typeof estimate> {
  function* requests(): Generator<Outline> {
    for (const length of lengths.filter((characters) => characters > 0)) {
      const passage = { section: 1, page: 1, text: 'x'.repeat(length) };
      for (const plan of plans) {
        for (const part of partsOf([passage], plan.part_characters)) yield requestFor(plan, part, true, settings);
      }
    }
  }
  return estimate(settings, requests());
}
