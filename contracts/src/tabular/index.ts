export * from './cell.ts';
export * from './columns.ts';
export * from './dates.ts';
export * from './figures.ts';
export * from './headings.ts';
export * from './identifiers.ts';
export * from './rows.ts';
export * from './words.ts';
