export * from './accounts.ts';
export * from './business-day.ts';
export * from './card-accounts.ts';
export * from './card-decisions.ts';
export * from './entries.ts';
export * from './proof.ts';
