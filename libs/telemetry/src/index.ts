export { Health, inTime, type Dependency } from './health.ts';
export { createLogger, type Logger } from './logger.ts';
export { metrics, registry } from './metrics.ts';
