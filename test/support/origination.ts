import { achFile } from './ach.ts';
import { ROUTING_NUMBER } from './credit-union.ts';

export const COMPANY_ID = '1987654321';
export const OTHER_BANK = '021000021';
/** The banking days after the usual business date, a Friday. */
export const [MONDAY, TUESDAY] = ['2027-03-08', '2027-03-09'];

export const recipient = (name, accountNumber, amount, more = {}) => ({
  ...{ name, routingNumber: OTHER_BANK, accountNumber, accountType: 'checking', amount },
  ...more,
});

export const companyTerms = (account, terms = {}) => ({
  memberNumber: account.slice(0, -3),
  name: 'Synthetic Bakery',
  companyIds: [COMPANY_ID],
  fundingAccounts: [account],
  limits: { payments: {}, collections: {}, passThrough: {} },
  users: [{ user: 'owner' }],
  ...terms,
});

/** With no cutoff, so that the hour at which a test runs does not change its dates. */
export async function enroll(cu, { balance = '5000.00', memberNumber, ...terms } = {}) {
  await cu.expectOk('PATCH', '/ach/origination-settings', { cutoff: null });
  const account = await cu.openAccount({ balance, memberNumber });
  const { id } = await cu.post('/ach/companies', companyTerms(account, terms));
  return { id, account, path: `/ach/companies/${id}`, bank: await cu.as('channel') };
}

/** Releases what is due, and has the credit union approve one payment. */
export async function send(cu, { id }, review = {}) {
  await cu.post('/ach/releases');
  return cu.post(`/ach/payments/${id}/review`, { decision: 'approve', ...review });
}

/** A file as a company's own program would write it. */
export const ownFile = (entries, batch = {}) =>
  achFile(
    entries.map((entry) => ({ routingNumber: OTHER_BANK, ...entry })),
    {
      ...{ companyId: COMPANY_ID, originatingDfi: ROUTING_NUMBER, effectiveDate: MONDAY },
      ...batch,
    },
  )
    .toString()
    // Only an operator gives a batch its settlement day.
    .replace(/^(5.{74}).../gm, '$1   ');
