/** A prenote is an entry for no money, which gives the receiving institution time to object. */
import { addBankingDays, type origination } from '@estes/contracts';
import type { Desk } from '../desk.ts';
import { amendRecipients, type StoredTemplate } from '../templates/template-store.ts';
import { accountKey, particularsOf } from '../templates/template.ts';
import { writePayment, type StoredPayment } from './payment-store.ts';
import { batchOf, newPayment } from './payment.ts';

/** After the prenote settles (Nacha Operating Rules). */
const BANKING_DAYS_TO_WAIT = 3;

type Kept = origination.TemplateRecipient;

/** Makes one payment of the prenotes that are wanted, and gives the recipients as they then are. */
export function queuePrenotes(desk: Desk, template: StoredTemplate): Kept[] {
  const { id, company, fundingAccount, editedBy, keyedBy, recipients } = template;
  const wanted = recipients.filter(({ prenote }) => prenote === 'wanted');
  if (wanted.length === 0) return recipients;
  const prenotes = newPayment(desk, {
    ...{ kind: 'prenote', company, template: id, batch: batchOf(template), fundingAccount },
    ...{ date: desk.earliest, initiatedBy: editedBy, keyedBy },
    entries: wanted.map((recipient) => ({ ...particularsOf(recipient), amount: 0n })),
  });
  writePayment(desk, { before: undefined, after: prenotes });
  return recipients.map((each) =>
    each.prenote === 'wanted' ? { ...each, prenote: 'queued' } : each,
  );
}

/** Starts the wait once prenotes have gone. If they never will, the template must ask again. */
export async function followPrenotes(desk: Desk, payment: StoredPayment): Promise<void> {
  const { kind, template, status, date, entries } = payment;
  if (kind !== 'prenote' || !template) return;
  const tested = new Set(entries.map(accountKey));
  const marking =
    (mark: Partial<Kept>) =>
    (each: Kept): Kept =>
      each.prenote === 'queued' && tested.has(accountKey(each)) ? { ...each, ...mark } : each;
  if (status === 'processed') {
    const usableOn = addBankingDays(date, BANKING_DAYS_TO_WAIT);
    return amendRecipients(desk, template, marking({ prenote: 'sent', usableOn }));
  }
  const attention = `Its prenotes were not sent. ${payment.reason ?? ''}`;
  const also = { status: 'needs_attention', attention } as const;
  return amendRecipients(desk, template, marking({ prenote: 'wanted' }), also);
}
