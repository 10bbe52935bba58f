export * from './client/api-client.ts';
export * from './embedded.ts';
