export * from './values/account-number.ts';
export * from './values/money.ts';
export * from './values/plain-date.ts';
export * from './values/routing-number.ts';
export * from './values/text.ts';
