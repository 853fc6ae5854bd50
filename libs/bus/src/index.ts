export type * from './bus.ts';
export { openBus, type OpenOptions } from './open-bus.ts';
