export type { Style } from './framing.ts';
export * from './images.ts';
export * from './on-us.ts';
export * from './reader.ts';
export { broken, record, type RecordOfType, type X9Record } from './records.ts';
export * from './returns.ts';
export * from './writer.ts';
