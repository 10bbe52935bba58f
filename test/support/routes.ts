import { randomUUID } from 'node:crypto';
import { allCommands } from '@estes/contracts';
import { achFile, balanceAch, uploadAch } from './ach.ts';
import { Api } from './api.ts';
import { EXPIRY, issueCard, newCardNumber } from './cards.ts';
import { ACH_CASES, furnishAch } from './cases/ach.ts';
import { BATCH_FILE_CASES, furnishBatchFiles } from './cases/batch-files.ts';
import { furnishStaff, STAFF_CASES } from './cases/staff.ts';
import { furnishImports, IMPORT_CASES } from './cases/imports.ts';
import { ESCROW_CASES, furnishEscrow } from './cases/escrow.ts';
import { furnishLoans, LOAN_CASES } from './cases/loans.ts';
import { furnishMembers, MEMBER_CASES } from './cases/members.ts';
import { furnishReturns, RETURN_CASES } from './cases/returns.ts';
import { furnishOrigination, ORIGINATION_CASES } from './cases/origination.ts';
import { furnishSanctions, SANCTIONS_CASES } from './cases/sanctions.ts';
import { furnishSavings, SAVINGS_CASES } from './cases/savings.ts';
import { furnishShares, SHARE_CASES } from './cases/shares.ts';
import { furnishTeller, TELLER_CASES } from './cases/teller.ts';
import { BUSINESS_DATE, openCreditUnion, PERSON, ROUTING_NUMBER } from './credit-union.ts';
import { loadSyntheticList } from './sanctions.ts';

/** Every route that the contracts declare, as in `GET ~/cards/{id}`. */
export const DECLARED = allCommands().flatMap(({ route }) => route?.at ?? []);

/**
 * A credit union with one of everything that a route can name. Member numbers begin at the same
 * place everywhere, so `membersBefore` gives it numbers that another one lacks.
 */
export async function furnish({ membersBefore = 0 } = {}) {
  await loadSyntheticList();
  const cu = await openCreditUnion();
  await cu.put('/member-counters', { branch: 1, next: 1001 + 10 * membersBefore });
  const { memberNumber: member, primaryShare: savings } = await cu.openMember(PERSON);
  const account = await cu.openAccount({ memberNumber: member, balance: '1000.00' });
  const card = await issueCard(cu, account);
  const payroll = () => achFile([{ creditTo: account, amount: '10.00' }]);
  const authorize = (kind) =>
    cu.post('/authorizations', { cardNumber: card.number, kind, amount: '5.00' });
  const removed = await uploadAch(cu, payroll());
  await cu.post(`/files/${removed.id}/remove`);
  const job = await cu.post('/business-day/close', { through: '2027-03-01' });
  await cu.get(`/jobs/${job.id}?waitMs=10000`);
  const staff = await furnishStaff(cu, membersBefore);
  return {
    ...{ cu, member, savings, account, card, removed, job },
    ...staff,
    ...(await furnishTeller(cu, { member, savings, branch: staff.branch })),
    ...(await furnishAch(cu)),
    ...(await furnishMembers(cu)),
    ...(await furnishSanctions(cu)),
    ...(await furnishOrigination(cu, membersBefore)),
    ...(await furnishLoans(cu, membersBefore)),
    ...(await furnishEscrow(cu)),
    ...(await furnishReturns(cu, membersBefore)),
    ...(await furnishBatchFiles(cu, { key: membersBefore + 1 })),
    ...(await furnishImports(cu, member)),
    ...(await furnishShares(cu, { member, account })),
    ...(await furnishSavings(cu, { member })),
    client: await cu.post('/api-clients', { name: 'Spare', role: 'teller' }),
    hold: await cu.post(`/accounts/${account}/holds`, { amount: '1.00' }),
    held: await authorize('hold'),
    paid: await authorize('purchase'),
    uploaded: await uploadAch(cu, payroll()),
    unwanted: await uploadAch(cu, payroll()),
    balanced: await balanceAch(cu, payroll()),
  };
}

const NOBODY = [];
const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const BOOKS = ['manager', 'auditor'];
const CARDS = ['manager', 'processor'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];
export const ROLES = [...READERS, 'processor'];

const plain = () => ({});
const ofMember = ({ member }) => ({ path: { number: member } });
const ofAccount = ({ account }) => ({ path: { account } });
const ofAmount = (its) => ({ ...ofAccount(its), body: { amount: '1.00' } });
const named = (thing) => (its) => ({ path: { id: its[thing].id } });

const newCreditUnion = () => ({
  id: `test-${randomUUID().slice(0, 13)}`,
  name: 'Synthetic Test Credit Union',
  routingNumbers: [ROUTING_NUMBER],
  timeZone: 'America/Denver',
});

/**
 * For each route, the roles that may use it, and a request that succeeds on a furnished credit
 * union when they are sent in this order. A request is `{path, query, body}`.
 */
export const CASES = {
  'POST /v1/credit-unions': [NOBODY, () => ({ body: newCreditUnion() })],
  'GET /v1/credit-unions': [NOBODY, plain],
  'GET ~': [ROLES, plain],
  'POST ~/api-clients': [MANAGER, () => ({ body: { name: 'Another', role: 'auditor' } })],
  'GET ~/api-clients': [MANAGER, plain],
  'DELETE ~/api-clients/{id}': [MANAGER, named('client')],
  'GET ~/jobs/{id}': [BOOKS, named('job')],
  'GET ~/parked-events': [BOOKS, plain],
  'POST ~/parked-events/retry': [MANAGER, plain],
  ...STAFF_CASES,

  'POST ~/members': [COUNTER, () => ({ body: { ...PERSON, acknowledgeDuplicate: true } })],
  'GET ~/members': [READERS, plain],
  'GET ~/members/{number}': [READERS, ofMember],
  ...MEMBER_CASES,
  ...SANCTIONS_CASES,
  ...ORIGINATION_CASES,
  ...SAVINGS_CASES,
  'GET ~/products': [READERS, plain],
  'POST ~/members/{number}/accounts': [
    COUNTER,
    (its) => ({ ...ofMember(its), body: { product: 'savings' } }),
  ],
  'GET ~/members/{number}/accounts': [READERS, ofMember],
  'GET ~/accounts/{account}': [READERS, ofAccount],
  'GET ~/accounts/{account}/transactions': [READERS, ofAccount],
  'POST ~/accounts/{account}/deposits': [COUNTER, ofAmount],
  'POST ~/accounts/{account}/withdrawals': [COUNTER, ofAmount],
  'POST ~/transfers': [
    [...COUNTER, 'channel'],
    ({ account, savings }) => ({ body: { from: account, to: savings, amount: '1.00' } }),
  ],
  'POST ~/accounts/{account}/holds': [COUNTER, ofAmount],
  'GET ~/accounts/{account}/holds': [READERS, ofAccount],
  'DELETE ~/accounts/{account}/holds/{id}': [
    COUNTER,
    ({ account, hold }) => ({ path: { account, id: hold.id } }),
  ],

  ...SHARE_CASES,
  ...TELLER_CASES,
  ...LOAN_CASES,
  ...ESCROW_CASES,

  'POST ~/cards': [
    COUNTER,
    ({ cu, account }) => ({
      body: { number: newCardNumber(cu.cardPrefix), expiry: EXPIRY, accountNumber: account },
    }),
  ],
  'GET ~/cards/{id}': [READERS, named('card')],
  'GET ~/members/{number}/cards': [READERS, ofMember],
  'GET ~/positive-file': [CARDS, plain],
  'POST ~/authorizations': [
    CARDS,
    ({ card }) => ({ body: { cardNumber: card.number, amount: '1.00' } }),
  ],
  'POST ~/authorizations/{id}/completions': [CARDS, named('held')],
  'POST ~/authorizations/{id}/reversals': [CARDS, named('paid')],

  'GET ~/stand-in': [ROLES, plain],
  'PUT ~/stand-in': [MANAGER, () => ({ body: { enabled: false, limitPerCard: '50.00' } })],
  'GET ~/stand-in/approvals': [BOOKS, plain],

  'POST ~/files': [
    MANAGER,
    () => ({ query: { kind: 'ach' }, body: achFile([{ creditTo: '0', amount: '1.00' }]) }),
  ],
  'GET ~/files': [BOOKS, plain],
  'GET ~/files/{id}': [BOOKS, named('balanced')],
  'GET ~/files/{id}/content': [BOOKS, named('balanced')],
  'GET ~/files/{id}/items': [BOOKS, named('balanced')],
  'POST ~/files/{id}/balance': [MANAGER, named('uploaded')],
  'POST ~/files/{id}/post': [MANAGER, named('balanced')],
  'POST ~/files/{id}/remove': [MANAGER, named('unwanted')],
  'POST ~/files/{id}/restore': [MANAGER, named('removed')],

  ...RETURN_CASES,
  ...ACH_CASES,

  ...BATCH_FILE_CASES,
  ...IMPORT_CASES,

  'GET ~/ledger/accounts': [BOOKS, plain],
  'GET ~/ledger/trial-balance': [BOOKS, plain],
  'GET ~/ledger/entries': [BOOKS, plain],
  'GET ~/ledger/journal': [BOOKS, plain],
  'GET ~/ledger/proof': [BOOKS, plain],

  'GET ~/calendar': [ROLES, plain],
  'PUT ~/calendar': [MANAGER, () => ({ body: { holidays: ['2027-12-24'] } })],
  'GET ~/business-day': [ROLES, plain],
  'PUT ~/business-day/mode': [MANAGER, () => ({ body: { mode: 'after_hours' } })],
  'GET ~/business-day/closes': [BOOKS, plain],
  'POST ~/business-day/close': [
    MANAGER,
    () => ({ query: { wait: 'true' }, body: { through: BUSINESS_DATE } }),
  ],
};

export const ROUTES = Object.keys(CASES);
export const rolesFor = (route) => CASES[route][0];
export const requestFor = (route, its) => CASES[route][1](its);

/** Sends a request to a route of `cu`, with the token that `cu` has. */
export function send(cu, route, { path = {}, query = {}, body }, options?) {
  const [method, template] = route.split(' ');
  const filled = template
    .replace('~', cu.prefix)
    .replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(path[name]));
  const url = `${filled}?${new URLSearchParams(query)}`;
  return new Api(cu.connection).request(method, url, body, options);
}

/** A route's part of the OpenAPI document. */
export function operationOf(document, route) {
  const [method, template] = route.split(' ');
  const path = template.replace('~', '/v1/credit-unions/{creditUnionId}');
  return document.paths[path][method.toLowerCase()];
}
