import { companyTerms, enroll, ownFile, recipient, send, TUESDAY } from '../origination.ts';
import { openAside } from './sanctions.ts';

const MANAGER = ['manager'];
const CHANNELS = ['manager', 'channel'];
const READERS = [...CHANNELS, 'auditor'];

const USERS = [{ user: 'clerk' }, { user: 'owner', approves: true }];
const recipients = [recipient('Test Payee', '10001', '1.00')];
const batch = { type: 'payroll', description: 'PAYROLL', recipients };
const once = { user: 'owner', date: TUESDAY, ...batch };
const TABLE = 'name,routing,account,type,amount\nTest Payee,021000021,10001,checking,2.00\n';

export async function furnishOrigination(cu, serial) {
  const { memberNumber } = await openAside(cu, 7100 + serial);
  const company = await enroll(cu, { memberNumber, users: USERS });
  const { bank, path } = company;
  const template = (name, user) => bank.post(`${path}/templates`, { name, user, ...batch });
  const payment = (user) => bank.post(`${path}/payments`, { ...once, user });
  const [usedTemplate, spareTemplate, newTemplate, unapproved, unwantedPayment, released, sent] =
    await Promise.all([
      ...[template('Used', 'owner'), template('Spare', 'owner'), template('New', 'clerk')],
      ...[payment('clerk'), payment('clerk'), payment('owner'), payment('owner')],
    ]);
  await send(cu, sent);
  return {
    ...{ company, usedTemplate, spareTemplate, newTemplate },
    ...{ unapproved, unwantedPayment, released, sent },
  };
}

const plain = () => ({});
const at = (thing, request?) => (its) => ({ path: { id: its[thing].id }, ...request });
const owner = { user: 'owner' };
const approval = { body: { ...owner, decision: 'approve' } };
const FAR_OFF = '2027-09-01';

export const ORIGINATION_CASES = {
  'GET ~/ach/origination-settings': [READERS, plain],
  'PATCH ~/ach/origination-settings': [MANAGER, () => ({ body: { passThroughDays: 3 } })],
  'POST ~/ach/companies': [MANAGER, ({ company }) => ({ body: companyTerms(company.account) })],
  'GET ~/ach/companies': [READERS, plain],
  'PATCH ~/ach/companies/{id}': [MANAGER, at('company', { body: { name: 'Synthetic Cafe' } })],

  'POST ~/ach/companies/{id}/templates': [
    CHANNELS,
    at('company', { body: { ...owner, name: 'Another', ...batch } }),
  ],
  'GET ~/ach/companies/{id}/templates': [READERS, at('company')],
  'GET ~/ach/templates/{id}': [READERS, at('usedTemplate')],
  'PATCH ~/ach/templates/{id}': [
    CHANNELS,
    at('usedTemplate', { body: { ...owner, offset: 'item' } }),
  ],
  'POST ~/ach/templates/{id}/copy': [
    CHANNELS,
    at('usedTemplate', { body: { ...owner, name: 'Copy' } }),
  ],
  'POST ~/ach/templates/{id}/import': [
    CHANNELS,
    at('usedTemplate', { query: owner, body: Buffer.from(TABLE) }),
  ],
  'POST ~/ach/templates/{id}/decision': [CHANNELS, at('newTemplate', approval)],
  'DELETE ~/ach/templates/{id}': [CHANNELS, at('spareTemplate', { query: owner })],
  'POST ~/ach/recipient-files': [CHANNELS, () => ({ body: Buffer.from(TABLE) })],

  'POST ~/ach/templates/{id}/payments': [
    CHANNELS,
    at('usedTemplate', { body: { ...owner, date: FAR_OFF } }),
  ],
  'POST ~/ach/companies/{id}/payments': [
    CHANNELS,
    at('company', { body: { ...once, date: FAR_OFF } }),
  ],
  'POST ~/ach/companies/{id}/pass-through-files': [
    CHANNELS,
    (its) => ({
      ...at('company')(its),
      query: { user: 'clerk' },
      body: Buffer.from(
        ownFile([{ creditTo: '10001', amount: '1.00' }], { effectiveDate: TUESDAY }),
      ),
    }),
  ],
  'GET ~/ach/payments': [READERS, plain],
  'GET ~/ach/payments/{id}': [READERS, at('sent')],
  'POST ~/ach/payments/{id}/decision': [CHANNELS, at('unapproved', approval)],
  'POST ~/ach/payments/{id}/cancel': [CHANNELS, at('unwantedPayment', { body: owner })],
  'POST ~/ach/payments/{id}/review': [MANAGER, at('released', { body: { decision: 'decline' } })],
  'POST ~/ach/payments/{id}/reversal': [CHANNELS, at('sent', { body: { user: 'clerk' } })],
  'POST ~/ach/releases': [MANAGER, plain],
};
