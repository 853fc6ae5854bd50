export * from './lake.ts';
export * from './tables.ts';
export * from './field-evidence.ts';
export * from './later-names.ts';
