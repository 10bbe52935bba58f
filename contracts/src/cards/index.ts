export * from './authorizations.ts';
export * from './cards.ts';
