export * from './documents.ts';
export * from './files.ts';
export * from './formats.ts';
export * from './items.ts';
export * from './posting-runs.ts';
export * from './returns.ts';
export * from './settings.ts';

// The formats that `clearing` reads itself
export * from './arrangements.ts';
export * from './direct-posts.ts';
export * from './drafts.ts';
export * from './insurance.ts';
export * from './payroll.ts';
export * from './post-codes.ts';
