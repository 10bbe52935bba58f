export * from './counter.ts';
export * from './modes.ts';
export * from './stand-in.ts';
export * from './transactions.ts';
export * from './loans.ts';
