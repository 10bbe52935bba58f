export * from './values/account-number.ts';
export * from './values/banking-days.ts';
export * from './values/money.ts';
export * from './values/percent.ts';
export * from './values/plain-date.ts';
export * from './values/routing-number.ts';
export * from './values/sparse.ts';
export * from './values/text.ts';

export * as fixedWidth from './fixed-width/index.ts';
export * as tabular from './tabular/index.ts';

export * from './messages/authority.ts';
export * from './messages/command.ts';
export * from './messages/context.ts';
export * from './messages/event.ts';
export * from './messages/permissions.ts';
export * from './messages/refusals.ts';
export * from './messages/runtime.ts';
export * from './messages/shapes.ts';

// Each service's commands and events go by its name, as in `call(deposits.post, …)`.
export * as ach from './ach/index.ts';
export * as bureau from './bureau/index.ts';
export * as cards from './cards/index.ts';
export * as clearing from './clearing/index.ts';
export * as compliance from './compliance/index.ts';
export * as deposits from './deposits/index.ts';
export * as ledger from './ledger/index.ts';
export * as loans from './loans/index.ts';
export * as members from './members/index.ts';
export * as router from './router/index.ts';
export * as scheduling from './scheduling/index.ts';

// Imports, which `clearing` runs and each owning service loads.
export * as conversion from './conversion/index.ts';

// What business members send, which `ach` runs.
export * as origination from './origination/index.ts';
