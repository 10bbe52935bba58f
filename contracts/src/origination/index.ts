export * from './companies.ts';
export * from './payments.ts';
export * from './recipients.ts';
export * from './templates.ts';
