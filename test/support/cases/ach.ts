import { randomInt } from 'node:crypto';
import { routingCheckDigit } from '@estes/contracts';
import { achFile, iatAddenda, itemsOf, receiveAch } from '../ach.ts';
import { Api } from '../api.ts';
import { BUSINESS_DATE } from '../credit-union.ts';

const NOBODY = [];
const MANAGER = ['manager'];
const BOOKS = ['manager', 'auditor'];
const COUNTER = ['manager', 'teller'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];

/** One that no other test has, since the bureau's routing table is shared. */
export function newRoutingNumber() {
  const institution = String(randomInt(60_000_000, 73_000_000));
  return institution + routingCheckDigit(institution);
}

/** Its header and its contents are unlike those of any other test's. */
export function bureauFile(entries) {
  const origin = newRoutingNumber();
  return achFile(entries, { header: { origin } });
}

const unroutable = () =>
  bureauFile([{ creditTo: '1', amount: '1.00', routingNumber: newRoutingNumber() }]);

export async function furnishAch(cu) {
  const { memberNumber, primaryShare: achAccount } = await cu.openMember();
  const savings = { transactionCode: '32', amount: '10.00' };
  const debit = { debitFrom: achAccount, amount: '1.00' };
  const achFileView = await receiveAch(
    cu,
    achFile([
      { ...savings, creditTo: memberNumber },
      { ...savings, creditTo: `0${memberNumber}`, batch: { companyId: 'B' } },
      ...[debit, debit, debit],
      { ...savings, creditTo: achAccount, addenda: iatAddenda(), batch: { entryClass: 'IAT' } },
    ]),
  );
  const [, , achReturned, achClaimed, achChanged] = await itemsOf(cu, achFileView);
  await cu.post(`/ach/entries/${achReturned.id}/change`, { accountKind: 'savings' });
  const [achOffer, achOtherOffer] = await cu.all('/ach/follow-ups');
  const [achHeld] = await cu.all('/ach/held-entries');
  const achReference = await cu.post(`/accounts/${achAccount}/ach-cross-references`, {
    ...{ companyId: 'OLD', achId: 'E-17' },
  });
  const { parts } = await new Api(cu.connection).post('/v1/ach-files', unroutable());
  return {
    ...{ achAccount, achFileView, achReturned, achClaimed, achChanged },
    ...{ achOffer, achOtherOffer, achHeld, achReference, achPart: parts[0] },
  };
}

const plain = () => ({});
const named = (thing, body?) => (its) => ({ path: { id: its[thing].id }, body });

export const ACH_CASES = {
  'POST /v1/ach-files': [NOBODY, () => ({ body: unroutable() })],
  'GET /v1/ach-files': [NOBODY, plain],
  'GET /v1/ach-file-parts/{id}/content': [NOBODY, named('achPart')],
  'POST /v1/ach-file-parts/{id}/deliver': [NOBODY, named('achPart', {})],

  'GET ~/ach/settings': [BOOKS, plain],
  'PATCH ~/ach/settings': [MANAGER, () => ({ body: { loanSplits: false } })],
  'GET ~/ach/originators': [READERS, plain],
  'POST ~/ach/originators': [MANAGER, () => ({ body: { companyId: 'OLD', payroll: true } })],
  'POST ~/accounts/{account}/ach-cross-references': [
    COUNTER,
    ({ achAccount }) => ({ path: { account: achAccount }, body: { companyId: 'OLD', achId: '9' } }),
  ],
  'GET ~/ach/cross-references': [READERS, plain],
  'PATCH ~/ach/cross-references/{id}': [COUNTER, named('achReference', { achId: 'E-18' })],
  'POST ~/ach/company-changes': [MANAGER, () => ({ body: { from: 'OLD', to: 'NEW' } })],
  'DELETE ~/ach/cross-references/{id}': [COUNTER, named('achReference')],

  'GET ~/files/{id}/edit-report': [BOOKS, named('achFileView')],
  'GET ~/files/{id}/settlements': [BOOKS, named('achFileView')],
  'GET ~/ach/cross-reference-report': [BOOKS, plain],

  'GET ~/ach/held-entries': [BOOKS, plain],
  'GET ~/ach/held-groups': [BOOKS, plain],
  'GET ~/ach/screening-extract': [BOOKS, plain],
  'PATCH ~/ach/held-entries/{id}': [MANAGER, named('achHeld', { decision: 'hold' })],
  'POST ~/ach/held-entries/apply': [MANAGER, () => ({ body: {} })],

  'GET ~/ach/follow-ups': [BOOKS, plain],
  'POST ~/ach/follow-ups/{id}/answer': [MANAGER, named('achOffer', {})],
  'POST ~/ach/follow-ups/{id}/close': [MANAGER, named('achOtherOffer', { note: 'Left as it is' })],

  'GET ~/ach/entries/{id}': [[...COUNTER, 'auditor'], named('achReturned')],
  'POST ~/ach/entries/{id}/return': [MANAGER, named('achReturned', { code: 'R24' })],
  'POST ~/ach/entries/{id}/claim': [
    COUNTER,
    named('achClaimed', { reason: 'not_authorized', signedOn: BUSINESS_DATE }),
  ],
  'POST ~/ach/entries/{id}/change': [MANAGER, named('achChanged', { accountKind: 'savings' })],
  'GET ~/ach/outgoing-entries': [BOOKS, plain],
  'POST ~/ach/outgoing-entries/send': [MANAGER, plain],
};
