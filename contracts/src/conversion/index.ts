export * from './accounts.ts';
export * from './former-numbers.ts';
export * from './imports.ts';
export * from './kind.ts';
export * from './kinds.ts';
export * from './people.ts';
export * from './savings.ts';
export * from './trial-balance.ts';
