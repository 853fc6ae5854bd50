import { choice, seconds, text, toggle } from '../kinds.ts';

export const remoteSettings = {
  s3_endpoint: text().optional(),
  s3_region: text().optional(),
  s3_path_style: toggle().optional(),
  s3_kms_key_id: text().optional(),

  sink: choice('delta', 'databricks').optional(),
  warehouse_id: text().optional(),
  warehouse_wait_seconds: seconds(0.1).default(900),
  catalog: text().optional(),
  source_schema: text().optional(),
  source_volume: text().optional(),
  dest_schema: text().optional(),
  dest_volume: text().optional(),
};
