import type { Cents, Channel, Context, deposits, PlainDate } from '@estes/contracts';
import { newId } from '@estes/infra';

/** Who did something to a loan, when, and with whose money. */
export interface Voucher {
  /** That of the entry in `deposits`, when the money came through the gate. */
  readonly id: string;
  readonly businessDate: PlainDate;
  readonly at: Date;
  readonly channel: Channel;
  readonly actor: string;
  readonly tellerNumber?: string | undefined;
  readonly branch?: number | undefined;
  readonly purpose: deposits.Purpose;
  readonly description: string;
  readonly code?: number | undefined;
  /** The debit that pays for it. It is negative for an advance. */
  readonly funding?: { readonly ledgerAccount: string; readonly amount: Cents } | undefined;
  readonly reverses?: string | undefined;
  readonly depositsPosition?: number | undefined;
}

export function voucherOf(
  { channel, actor, employee }: Pick<Context, 'channel' | 'actor' | 'employee'>,
  particulars: Pick<Voucher, 'businessDate' | 'at' | 'description'> & Partial<Voucher>,
): Voucher {
  const tellerNumber = employee?.tellerNumber;
  return { id: newId(), purpose: 'loan_adjustment', channel, actor, tellerNumber, ...particulars };
}

export function entryOf(
  { businessDate, at, purpose, channel, actor, description, tellerNumber, branch, id }: Voucher,
  legs: deposits.Leg[],
  effectiveDate = businessDate,
): deposits.Entry {
  return {
    ...{ id: newId(), businessDate, effectiveDate, at, purpose, channel, actor, description },
    ...{ tellerNumber, branch, reference: id, legs },
  };
}
