import { Refusal, sumCents, type origination } from '@estes/contracts';
import { newId } from '@estes/infra';
import { readSettings } from '../../settings/settings.ts';
import * as rights from '../companies/entitlements.ts';
import type { Desk } from '../desk.ts';
import { releaseTimeOf } from './dates.ts';
import { exposureOf, readUsage, writePayment, type StoredPayment } from './payment-store.ts';
import { requireSameDayEntries } from './same-day.ts';

type Needed = 'company' | 'kind' | 'batch' | 'fundingAccount' | 'date' | 'initiatedBy' | 'entries';

export function withTotals(payment: StoredPayment): StoredPayment {
  const usual = payment.batch?.direction === 'pay' ? 'credit' : 'debit';
  const totalOf = (direction: string): bigint =>
    sumCents(payment.entries, ({ own, amount }) =>
      (own?.direction ?? usual) === direction ? amount : 0n,
    );
  const totals = { credits: totalOf('credit'), debits: totalOf('debit') };
  return { ...payment, entryCount: payment.entries.length, ...totals };
}

export function newPayment(
  desk: Desk,
  given: Pick<StoredPayment, Needed> & Partial<StoredPayment>,
): StoredPayment {
  return withTotals({
    ...{
      id: newId(),
      status: 'scheduled',
      reason: null,
      sameDay: given.date === desk.today,
      releaseAt: releaseTimeOf(given.date, desk),
    },
    ...{ template: null, reverses: null, series: null, balanced: false, leftOut: 0 },
    ...{ entryCount: 0, credits: 0n, debits: 0n, approvedBy: null, reviewedBy: null },
    ...{ prefunded: false, exceedsBalance: false, file: null, screening: null },
    keyedBy: rights.keyedBy(desk.context),
    ...given,
  });
}

export function batchOf(terms: NonNullable<StoredPayment['batch']>): StoredPayment['batch'] {
  const { type, direction, companyId, description, offset } = terms;
  return { type, direction, companyId, description, offset };
}

/** A batch's control record has twelve digits for a total. */
const MOST_IN_A_BATCH = 9_999_999_999_99n;

/** Refuses unless its user may, as things now stand, start this payment. */
export async function requireAllowed(
  { tx }: Desk,
  company: origination.Company,
  payment: StoredPayment,
): Promise<origination.CompanyUser> {
  const user = rights.requireUser(company, payment.initiatedBy, 'initiates');
  rights.requireEntitled(company, user, {
    ...payment.batch,
    fundingAccount: payment.fundingAccount,
  });
  if (payment.entries.length === 0) {
    const why = payment.leftOut > 0 ? 'waiting on a prenote, or barred by a return' : 'for 0.00';
    throw new Refusal('invalid_request', `There is nobody to pay: every recipient is ${why}.`);
  }
  const exposure = exposureOf(payment);
  if (!exposure) return user;
  if (exposure.amount > MOST_IN_A_BATCH) {
    throw new Refusal('limit_exceeded', 'The total is more than one batch can hold.');
  }
  rights.requireWithinLimits(company, user, exposure, await readUsage(tx, payment, exposure));
  return user;
}

/** Stores a new payment, for a second user to approve if it is large enough and there is one. */
export async function start(
  desk: Desk,
  company: origination.Company,
  payment: StoredPayment,
): Promise<StoredPayment> {
  const user = await requireAllowed(desk, company, payment);
  if (payment.sameDay) {
    requireSameDayEntries(payment.entries, (await readSettings(desk.tx)).sameDayLimit);
  }
  const isLarge = [payment.credits, payment.debits].some((total) => total > user.approvalThreshold);
  const status =
    isLarge && rights.hasOtherApprover(company, user) ? 'approval_pending' : 'scheduled';
  return writePayment(desk, { before: undefined, after: { ...payment, status } });
}

export function requireStatus(
  { status }: origination.PaymentSummary,
  ...allowed: origination.PaymentStatus[]
): void {
  if (allowed.includes(status)) return;
  const detail = `The payment is ${status}, and must be ${allowed.join(' or ')}.`;
  throw new Refusal('wrong_payment_status', detail);
}
