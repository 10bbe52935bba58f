export * from './calendar.ts';
export * from './close.ts';
