import { readdirSync } from 'node:fs';
import { PDFDocument } from 'pdf-lib';
import { expect, it } from 'vitest';
import { start } from './harness/cli.ts';
import { scratch } from './support/scratch.ts';

async function parse(input, args = [], env = {}) {
  const cwd = scratch();
  const { child, done } = start(['parse', ...args], { cwd, env });
  child.stdin.end(input);
  const result = await done;
  expect(readdirSync(cwd)).toEqual([]);
  return result;
}

it('prints the redacted sections of a PDF on standard input, and makes no lake', async () => {
  const pdf = await PDFDocument.create();
  pdf.addPage().drawText('Questions about the delivery go to clerk@example.org today.', { x: 72, y: 500, size: 11 });
  const env = { PAGELAKE_PROCESS_DF: JSON.stringify({ phase_1: [{ class: 'pii.PiiFilter' }] }) };
  const { code, stdout } = await parse(await pdf.save(), ['--format', 'json'], env);
  expect(code).toBe(0);
  expect(stdout).not.toContain('clerk@');
  expect(JSON.parse(stdout).sections).toMatchObject([{ page_number: 1, value: expect.stringContaining('delivery') }]);
});

it('tells Markdown by its content', async () => {
  const text = '# Notes\n\nThe lake froze in December.\n\n- It thawed in April.\n';
  expect(await parse(text, ['-'])).toMatchObject({ code: 0, stdout: text });
});

it('prints nothing for input that it cannot read, and says why', async () => {
  expect(await parse('', ['missing.pdf'])).toMatchObject({ code: 2, stderr: expect.stringContaining('no such file') });
  expect(await parse('%PDF-1.7 and no more')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/PDF/),
  });
});
