import type { Settings } from '@pagelake/config';
import { number } from '../output/words.ts';
import type { Summary } from './summary.ts';

/** A few doubtful pages are usual: title pages, plates and maps. This share of a run's scans is not. */
const MANY = 0.2;

/** Tells of a run in which the local engine was often unsure, and names the engines that read better. */
export function doubtfulPagesLines({ pages, low_confidence_pages: doubtful }: Summary, settings: Settings): string[] {
  const scans = pages.tesseract + pages.paddle;
  if (doubtful === 0 || doubtful < MANY * scans || settings.engine === 'claude') return [];
  const local =
    pages.tesseract > 0
      ? 'Check --lang, or try --engine paddle (free and offline) or'
      : settings.paddle_model === 'tiny'
        ? 'Try paddle_model: small, or'
        : 'Try';
  return [
    '',
    `OCR confidence is low on ${number(doubtful)} of ${number(scans)} scanned pages, so expect wrong words.`,
    `${local} --engine claude (paid). Add --mode outdated to redo these files.`,
  ];
}
