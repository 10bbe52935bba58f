export * from './accounts.ts';
export * from './default-accounts.ts';
export * from './journal.ts';
export * from './proof.ts';
