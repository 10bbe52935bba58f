/** Hands a payment from the company to the credit union, taking its money first if that is agreed. */
import { deposits, isOutage, isRefusal, Refusal } from '@estes/contracts';
import type { Context, origination } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { requireCompany } from '../companies/company-store.ts';
import { requireActive } from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { deskOf, type Desk, type Moment } from '../desk.ts';
import { dateOfOccurrence } from '../payments/dates.ts';
import { endPayment } from '../payments/ending.ts';
import { requirePayment, writePayment, type StoredPayment } from '../payments/payment-store.ts';
import { batchOf, newPayment, requireAllowed, withTotals } from '../payments/payment.ts';
import { readTemplate } from '../templates/template-store.ts';
import { accountKey, entriesOf, requireStatus } from '../templates/template.ts';
import { addMovements, describe } from './movements.ts';
import { screenRecipients } from './screening.ts';

export interface Releasing {
  readonly platform: Platform;
  readonly context: Context;
  readonly moment: Moment;
}

/** Works on a payment in its turn, unless another replica has already moved it on. */
function whileIn(
  { platform: { db, vault }, context, moment }: Releasing,
  { id, status }: Pick<origination.PaymentSummary, 'id' | 'status'>,
  work: (desk: Desk, payment: StoredPayment) => Promise<StoredPayment> | StoredPayment,
): Promise<StoredPayment | undefined> {
  return db.transact(context, async (tx) => {
    const desk = await deskOf({ tx, vault, context }, moment);
    const payment = await requirePayment(desk, id);
    return payment.status === status ? work(desk, payment) : undefined;
  });
}

/** A return may have come since the payment was started. */
function withoutBarred(
  payment: StoredPayment,
  recipients: readonly origination.TemplateRecipient[],
): StoredPayment {
  const barred = new Set(recipients.filter(({ returned }) => returned).map(accountKey));
  const entries = payment.entries.filter((entry) => !barred.has(accountKey(entry)));
  if (entries.length === 0) throw new Refusal('not_entitled', 'Returns bar all of its recipients.');
  const leftOut = payment.leftOut + payment.entries.length - entries.length;
  return withTotals({ ...payment, entries, leftOut });
}

/** A later payment of a series is whatever its template says on the day, within that day's limits. */
async function renewed(
  desk: Desk,
  company: origination.Company,
  payment: StoredPayment,
): Promise<StoredPayment> {
  const { series } = payment;
  if (payment.kind !== 'payment' || !payment.template) return payment;
  const template = await readTemplate(desk, payment.template);
  if (!series || series.occurrence === 1) return withoutBarred(payment, template?.recipients ?? []);
  if (!template) throw new Refusal('template_not_found', 'Its template has been deleted.');
  requireStatus(template, 'approved');
  const fresh = withTotals({
    ...payment,
    ...{ batch: batchOf(template), fundingAccount: template.fundingAccount },
    ...entriesOf(template.recipients, series.adjustments, desk.today),
  });
  await requireAllowed(desk, company, fresh);
  return fresh;
}

/** One that fails does not end its series. Dates that were missed altogether are passed over. */
function scheduleNext(desk: Desk, payment: StoredPayment): void {
  const { series, batch, company, template, fundingAccount, entries } = payment;
  if (!series || !batch) return;
  for (let occurrence = series.occurrence + 1; ; occurrence++) {
    const date = dateOfOccurrence(series, occurrence, batch.direction);
    if (!date) return;
    if (date <= desk.today) continue;
    const { initiatedBy, approvedBy, keyedBy, leftOut } = payment;
    const after = newPayment(desk, {
      ...{ kind: 'payment', company, template, batch, fundingAccount, entries, leftOut, date },
      ...{ initiatedBy, approvedBy, keyedBy, series: { ...series, occurrence } },
    });
    writePayment(desk, { before: undefined, after });
    return;
  }
}

async function pickUp(desk: Desk, before: StoredPayment, funding: Funding): Promise<StoredPayment> {
  const company = await requireCompany(desk.tx, before.company);
  let payment: StoredPayment;
  try {
    requireActive(company);
    payment = await renewed(desk, company, before);
    funding.require(payment.fundingAccount);
  } catch (error) {
    if (!isRefusal(error) || isOutage(error)) throw error;
    return endPayment(desk, before, { status: 'failed', reason: error.message });
  }
  const { batch, credits, debits, balanced, fundingAccount } = payment;
  const { prefundFrom } = company;
  // Neither a company's own file nor its reversal has a batch, and either may go both ways.
  const prefunds = batch !== null && credits > 0n && prefundFrom !== null && credits >= prefundFrom;
  const owed = balanced ? credits : credits - debits;
  const exceedsBalance =
    !prefunds && owed > 0n && owed > (funding.find(fundingAccount)?.available ?? 0n);
  const status = prefunds ? 'prefunding' : 'released';
  return writePayment(desk, { before, after: { ...payment, status, exceedsBalance } });
}

/** The gate answers a repeat under the payment's id as it did the first time, no or yes. */
export async function prefund(releasing: Releasing, payment: StoredPayment): Promise<void> {
  const { platform, context } = releasing;
  const { id, fundingAccount: account, credits: amount } = payment;
  const description = describe(payment, 'prefunding');
  const taking = {
    ...{ purpose: 'ach' as const, method: 'ach' as const, description },
    debits: [{ account, amount }],
    credits: [{ offset: 'ach_prefunding' as const, amount }],
  };
  const keyed = { ...context, idempotency: { key: id, fingerprint: id } };
  const outcome = await platform.call(deposits.post, taking, keyed).catch((error: unknown) => {
    if (!isRefusal(error) || isOutage(error) || error.code === 'internal_error') throw error;
    return error;
  });
  await whileIn(releasing, payment, (desk, before) => {
    if (isRefusal(outcome)) {
      const reason = `Prefunding failed. ${outcome.message}`;
      return endPayment(desk, before, { status: 'failed', reason });
    }
    const taken = { purpose: 'prefunding', direction: 'debit', amount, description } as const;
    const { id: transactionId, businessDate: dueOn } = outcome;
    addMovements(desk.tx, [{ payment: id, dueOn, transactionId, ...account, ...taken }]);
    return writePayment(desk, {
      before,
      after: { ...before, status: 'released', prefunded: true },
    });
  });
}

/** Shows the reviewer what to look at. Approval screens again, so an outage here loses nothing. */
async function screenAhead(releasing: Releasing, payment: StoredPayment): Promise<void> {
  const { platform, context } = releasing;
  try {
    const screening = await screenRecipients(platform.call, context, payment);
    await whileIn(releasing, { id: payment.id, status: 'released' }, (desk, before) =>
      writePayment(desk, { before, after: { ...before, screening } }),
    );
  } catch (error) {
    if (!isOutage(error)) throw error;
  }
}

export async function release(
  releasing: Releasing,
  scheduled: origination.PaymentSummary,
): Promise<boolean> {
  const { platform, context } = releasing;
  const funding = await Funding.of(platform.call, context, scheduled.fundingAccount.member);
  const payment = await whileIn(releasing, scheduled, async (desk, before) => {
    const after = await pickUp(desk, before, funding);
    scheduleNext(desk, after);
    return after;
  });
  if (!payment || payment.status === 'failed') return false;
  if (payment.status === 'prefunding') await prefund(releasing, payment);
  await screenAhead(releasing, payment);
  return true;
}
