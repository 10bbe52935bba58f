export * from './posting-runs.ts';
