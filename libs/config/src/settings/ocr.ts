import { amount, choice, count, location, seconds, text, toggle } from '../kinds.ts';

export const ocrSettings = {
  engine: choice('tesseract', 'paddle', 'claude').default('tesseract'),
  local_engine: choice('tesseract', 'paddle').default('tesseract'),
  ocr_concurrency: count().optional(),
  cache: toggle().default(true),
  cascade_confidence: amount(0, 1).optional(),

  lang: text().default('eng'),
  tesseract_runtime: choice('auto', 'native', 'wasm').default('auto'),
  tesseract_timeout_seconds: seconds(0.01).default(300),

  paddle_model: choice('tiny', 'small').default('small'),
  paddle_timeout_seconds: seconds(0.01).default(300),
  model_location: location().optional(),
};
