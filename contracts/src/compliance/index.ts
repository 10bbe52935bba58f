export * from './blocks.ts';
export * from './lists.ts';
export * from './review.ts';
export * from './scans.ts';
export * from './screenings.ts';
export * from './settings.ts';
