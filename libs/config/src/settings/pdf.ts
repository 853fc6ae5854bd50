import { amount, choice, count, seconds } from '../kinds.ts';

export const pdfSettings = {
  pdf_engine: choice('pdfium', 'pdfjs').default('pdfium'),
  pdf_workers: count().optional(),
  image_dpi: count(30).default(200),
  max_render_megapixels: amount(0.1, 200).default(20),
  max_image_megapixels: amount(0.1).default(2000),
  max_file_pages: count().default(100_000),
  max_inflated_mb: amount(0.001).default(256),
  max_attachment_depth: count(0).default(5),
  max_attachments: count(0).default(10_000),
  page_timeout_seconds: seconds(0.1).default(120),
  page_memory_mb: count(64).optional(),
};
