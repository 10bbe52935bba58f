export * from './default-accounts.ts';
