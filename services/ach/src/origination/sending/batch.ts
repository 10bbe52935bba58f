import type { origination } from '@estes/contracts';
import { transactionCodeFor, type BatchDraft, type EntryDraft } from '../../nacha/index.ts';
import type { StoredPayment } from '../payments/payment-store.ts';
import { TYPES } from '../recipients/types.ts';

interface Sending {
  readonly company: Pick<origination.Company, 'name'>;
  readonly routingNumber: string;
  readonly traceNumbers: readonly string[];
}

const IDENTIFICATION_LENGTH = 15;

/** The offset is not among the entries: it is booked here, and never goes to the operator. */
export function batchDraftOf(
  payment: StoredPayment & { batch: NonNullable<StoredPayment['batch']> },
  { company, routingNumber, traceNumbers }: Sending,
): BatchDraft {
  const { batch, kind, series, date } = payment;
  const { entryClass } = TYPES[batch.type];
  const direction = batch.direction === 'pay' ? 'credit' : 'debit';
  const purpose = kind === 'prenote' ? 'prenote' : 'live';
  // A WEB credit carries its sender's name where other entries identify the receiver.
  const namesSender = entryClass === 'WEB' && direction === 'credit' && kind !== 'reversal';
  const sender = company.name.replace(/[^ -~]/g, '').slice(0, IDENTIFICATION_LENGTH);

  const entries = payment.entries.map((entry, at): EntryDraft => {
    const { accountType: accountKind, check, addenda } = entry;
    return {
      transactionCode: transactionCodeFor({ accountKind, direction, purpose }) ?? '',
      ...{ routingNumber: entry.routingNumber, accountNumber: entry.accountNumber },
      ...{ amountCents: entry.amount, name: entry.name.toUpperCase() },
      identification: namesSender ? sender : entry.identification,
      paymentType: series ? 'R' : 'S',
      checkSerial: check?.serial,
      terminalCity: check?.terminalCity,
      terminalState: check?.terminalState,
      traceNumber: traceNumbers[at],
      addenda: addenda ? [{ kind: 'remittance', information: addenda }] : [],
    };
  });
  // The Nacha Operating Rules have required this description of wages since March 2026.
  const isWages = batch.type === 'payroll' && kind !== 'reversal';
  return {
    ...{ entryClass, companyName: company.name.toUpperCase(), companyId: batch.companyId },
    description: isWages ? 'PAYROLL' : batch.description.toUpperCase(),
    ...{ effectiveDate: date, originatingDfi: routingNumber, entries },
  };
}
