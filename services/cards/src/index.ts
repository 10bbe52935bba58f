export * from './iso8583/index.ts';
