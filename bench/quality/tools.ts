import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LiteParse } from '@llamaindex/liteparse';
import { tableFromMarkdown } from '@pagelake/document';
import { blocksFromMarkdown } from '@pagelake/layout';
import { CLI } from '../../test/harness/cli.ts';
import type { Piece } from './scores.ts';
import { run, type Sample } from './typeset.ts';

/** A tool's readings of each sample. Where it has several modes, its best counts for each score. */
export type Tool = (samples: Sample[]) => Promise<Piece[][][]>;

function pieceOf(kind: string, text: string, level: number | null): Piece {
  return { text, level: kind === 'heading' ? level : null, cells: kind === 'table' ? tableFromMarkdown(text) : null };
}

const pagelake: Tool = async (samples) => {
  const lake = mkdtempSync(join(tmpdir(), 'pagelake-quality-'));
  try {
    run(process.execPath, [CLI, 'run', ...samples.map(({ path }) => path), '--out', lake]);
    const sql =
      'select file_path, kind, value, heading_level from pdf_sections join pdf_source using (file_id) order by paragraph_number';
    const rows: { file_path: string; kind: string; value: string; heading_level: number | null }[] = JSON.parse(
      run(process.execPath, [CLI, 'query', sql, '--format', 'json', '--out', lake]).toString(),
    );
    return samples.map(({ path }) => [
      rows.filter((row) => row.file_path === path).map((row) => pieceOf(row.kind, row.value, row.heading_level)),
    ]);
  } finally {
    rmSync(lake, { recursive: true, force: true });
  }
};

/** pdftotext cannot read a scan, so it gets the text layer that Tesseract adds to one. */
function withTextLayer({ path, set, pages }: Sample): string {
  if (set !== 'scanned') return path;
  const base = path.replace(/scanned(.)([^/\\]+)\.pdf$/, 'work$1$2-ocr');
  if (!existsSync(`${base}.pdf`)) {
    run('pdftoppm', ['-r', '200', '-gray', path, base]);
    writeFileSync(`${base}.txt`, Array.from({ length: pages }, (_, at) => `${base}-${at + 1}.pgm`).join('\n'));
    run('tesseract', [`${base}.txt`, base, '--dpi', '200', 'pdf']);
  }
  return `${base}.pdf`;
}

/** Plain text, the blocks of `-bbox-layout`, and `-layout` with runs of spaces taken for cell borders. */
const pdftotext: Tool = async (samples) =>
  samples.map(withTextLayer).map((path) => {
    const read = (...flags: string[]): string => run('pdftotext', [...flags, path, '-']).toString();
    const plain = (text: string): Piece => ({ text: text.replace(/(\p{Ll})-\n\s*/gu, '$1'), level: null, cells: null });
    const blocks = read('-bbox-layout')
      .split('<block ')
      .slice(1)
      .map((block) =>
        block
          .split('<line ')
          .map((line) => [...line.matchAll(/>([^<]+)<\/word>/g)].map((word) => word[1]).join(' '))
          .join('\n'),
      );
    const aligned = read('-layout')
      .split(/\n{3,}|\f/)
      .map((text) => {
        const rows = text
          .split('\n')
          .map((line) => line.trim().replace(/\$ +/g, '$').split(/ {2,}/))
          .filter((row) => row.length > 2);
        return { ...plain(text), cells: rows.length > 1 ? rows : null };
      });
    return [
      read()
        .split(/\n\n|\f/)
        .map(plain),
      blocks.map(plain),
      aligned,
    ];
  });

const liteparse: Tool = async (samples) => {
  const tessdataPath = /"(.+)"/.exec(run('tesseract', ['--list-langs']).toString())?.[1];
  const readings: Piece[][][] = [];
  for (const { path, set } of samples) {
    const ocr = { ocrEnabled: set === 'scanned', tessdataPath, dpi: 200, numWorkers: 1 };
    const { text } = await new LiteParse({ outputFormat: 'markdown', imageMode: 'off', quiet: true, ...ocr }).parse(
      path,
    );
    readings.push([blocksFromMarkdown(text).map((block) => pieceOf(block.kind, block.text, block.level))]);
  }
  return readings;
};

export const TOOLS: Record<string, Tool> = { pagelake, pdftotext, liteparse };
