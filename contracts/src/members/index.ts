export * from './members.ts';
export * from './terms.ts';
