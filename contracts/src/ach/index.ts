export * from './entries.ts';
export * from './files.ts';
