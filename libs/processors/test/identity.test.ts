import { expect, it } from 'vitest';
import { withIdentity } from '../src/identity.ts';

const completed = (...rows) => rows.map(withIdentity(2, { file_id: 'f' }, {}));

it('rewrites a heading in the paths below it when a processor rewrites section_name', () => {
  const rows = completed(
    { section_name: 'For [NAME]', section_path: ['For Doe'] },
    { section_name: 'Costs', section_path: ['For Doe', 'Costs'] },
    { value: 'A new row.', page_number: 4 },
  );
  expect(rows.map((row) => row.section_path)).toEqual([
    ['For [NAME]'],
    ['For [NAME]', 'Costs'],
    ['For [NAME]', 'Costs'],
  ]);
  expect(rows[2].last_page_number).toBe(4);
});
