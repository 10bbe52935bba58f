import { isRefusal } from '@estes/contracts';
import { apply } from './actions/apply.ts';
import { newFile } from './booking/note.ts';
import { DEFAULT_DETAILS } from './loan/loan.ts';
import { DEFAULT_SETTINGS } from './settings/settings.ts';
import { originate } from './terms/origination.ts';

export const PRODUCT = {
  ...{ code: 'personal', structure: 'installments', interestMethod: 'actual_365', paysAhead: true },
  ...{ paymentRule: { kind: 'fixed' }, dwelling: false, paydayAlternative: false },
};

export const LINE = {
  ...{ structure: 'line', paysAhead: false },
  paymentRule: { kind: 'percent_of_balance', percent: '3', minimum: 25_00n, after: 'due_date' },
};

/** 10,000.00 at 6% for 36 months, unless the offer says otherwise. It may be a refusal. */
export function offered({ today = '2026-03-01', product = {}, military = false, ...offer } = {}) {
  const asked = { product: 'personal', amount: 10_000_00n, rate: '6', payments: 36, ...offer };
  const settings = DEFAULT_SETTINGS;
  return originate(asked, { product: { ...PRODUCT, ...product }, today, settings, military });
}

/** The state of that loan, once its proceeds are paid. */
export function lent(offer = {}) {
  const made = offered(offer);
  if (isRefusal(made)) throw made;
  const { state, proceeds: amount } = made;
  return amount > 0n
    ? apply(state, { kind: 'advance', on: state.openedOn, amount, code: 731 })
    : state;
}

export const payment = (on, amount, more = {}) => ({
  kind: 'payment',
  on,
  amount,
  code: 303,
  ...more,
});
export const pay = (state, on, amount, more = {}) => apply(state, payment(on, amount, more));

export const loanWith = (state, { details = {}, file = {} } = {}) => ({
  ...{ id: 'loan', member: 1001, suffix: 5, product: 'personal', controlAccount: '701000', state },
  ...{ accrued: 0n, servicedOn: null, lastStep: 0, lastPosting: 0 },
  details: { ...DEFAULT_DETAILS, ...details },
  file: { ...newFile({ since: state.openedOn, paydayAlternative: false }), ...file },
});
