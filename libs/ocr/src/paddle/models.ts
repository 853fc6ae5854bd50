import type { Settings } from '@pagelake/config';
import type { ModelFile } from '@pagelake/models';

export type PaddleModel = Settings['paddle_model'];

/** The authors' commits, and the SHA-256 of the weights in each. */
const RELEASES: Record<PaddleModel, Record<'det' | 'rec', { revision: string; sha256: string }>> = {
  tiny: {
    det: {
      revision: '2ba1506c0380b8f0b03dd142459aac66d4421f6c',
      sha256: '193bab7a04fca699a6c82e6abb5b81bdb28177f0abd4062552b04908dafb19f8',
    },
    rec: {
      revision: '2612ab37152ae0a677521bae4e1e3d4fb4cf7c30',
      sha256: '9ef676d6ed3c88256a2d92c640c44f25b0c40947e111b14b8be8f594091563e6',
    },
  },
  small: {
    det: {
      revision: '28fe5895c24fd108c19eb3e8479f4ab385fbfc62',
      sha256: 'd73e0058b7a8086bbd57f3d10b8bcd4ff95363f67e06e2762b5e814fe9c9410e',
    },
    rec: {
      revision: 'b8f84f0b80c529de40b4fbb3544b84fa7233a513',
      sha256: '5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634',
    },
  },
};

/** How a model trades time against detail and memory. */
export interface Effort {
  /** The height in pixels at which the detector is shown a usual letter. Its time grows with the square of this. */
  letterPixels: number;
  /** The share of its width at which the recogniser is shown a line of prose. At 0.6, letters start to go missing. */
  squeeze: number;
  /** Keeping the most memory that a network ever needed saves some time, and only the tiny networks need little. */
  keepsMemory: boolean;
}

export const EFFORTS: Record<PaddleModel, Effort> = {
  tiny: { letterPixels: 7, squeeze: 0.7, keepsMemory: true },
  small: { letterPixels: 10, squeeze: 0.85, keepsMemory: false },
};

/** The detector, the recogniser, and the recogniser's description, which holds its alphabet. */
export function paddleFiles(model: PaddleModel): [ModelFile, ModelFile, ModelFile] {
  const { det, rec } = RELEASES[model];
  const repository = (part: string): string => `PaddlePaddle/PP-OCRv6_${model}_${part}_onnx`;
  return [
    { repository: repository('det'), file: 'inference.onnx', ...det },
    { repository: repository('rec'), file: 'inference.onnx', ...rec },
    { repository: repository('rec'), file: 'inference.yml', revision: rec.revision },
  ];
}
