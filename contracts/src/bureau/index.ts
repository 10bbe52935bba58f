export * from './api-clients.ts';
export * from './credit-unions.ts';
export * from './operations.ts';
