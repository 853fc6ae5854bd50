import { amount, toggle } from '../kinds.ts';

export const lakeSettings = {
  /** A week, as in other Delta engines. */
  vacuum_retention_hours: amount().default(168),
  change_data_feed: toggle().default(false),
  /** Disk space for the parts of remote tables that earlier queries fetched. */
  query_cache_mb: amount().default(1024),
};
