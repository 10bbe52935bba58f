export * from './modes.ts';
export * from './transactions.ts';
