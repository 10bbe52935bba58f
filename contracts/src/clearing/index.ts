export * from './files.ts';
export * from './formats.ts';
export * from './items.ts';
export * from './posting-runs.ts';
