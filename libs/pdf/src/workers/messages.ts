import type { Settings } from '@pagelake/config';
import type { ErrorKind } from '@pagelake/errors';
import type { Box, DocumentInfo } from '@pagelake/document';
import type { Attachment, DocumentProfile, PageFigure, PageOutcome, ReadOptions } from '../reader.ts';
import type { EngineName } from '../settings.ts';

export type Task =
  | { kind: 'profile' }
  | { kind: 'attachments'; formats: Settings['formats'] }
  | { kind: 'pages'; pages: readonly number[]; options: ReadOptions; info: boolean }
  | { kind: 'figures'; page: number }
  | { kind: 'crop'; page: number; boxes: readonly Box[] }
  | { kind: 'trim'; pages: number }
  | { kind: 'preview'; page: number; maxEdgePixels: number };

export interface Results {
  profile: DocumentProfile;
  attachments: Attachment[];
  /** Pages come as progress, so that a crash loses only the one at fault. */
  pages: null;
  figures: PageFigure[];
  crop: Uint8Array[];
  trim: Uint8Array;
  preview: Uint8Array;
}

/** The main thread decides which files a worker holds, so it knows when to send one along. */
export interface Request {
  task: Task;
  key: string;
  open?: { source: string | Uint8Array; engine: EngineName; name?: string };
  close: string[];
}

export type Progress = { type: 'opened'; info: DocumentInfo | null } | { type: 'page'; outcome: PageOutcome };

/** Every reply starts the time limit afresh, which is all that `alive` is for. */
export type Reply =
  | { type: 'alive' }
  | Progress
  | { type: 'done'; result: Results[keyof Results]; bloated: boolean }
  | { type: 'failed'; kind: ErrorKind; code: string; message: string; spoiled: boolean };
