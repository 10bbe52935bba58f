export * from './employee-accounts.ts';
export * from './members.ts';
export * from './terms.ts';
