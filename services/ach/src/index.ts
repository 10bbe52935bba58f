export * from './nacha/index.ts';
