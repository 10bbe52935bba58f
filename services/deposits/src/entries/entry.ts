import { ledger, type Cents, type Context, type deposits } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import type { Facts } from '../gate/rule.ts';

/** One side of an entry: a member's account, or a named ledger account. */
export type Party = Account | ledger.Offset;

export function debit(party: Party, amount: Cents): deposits.Leg {
  return typeof party === 'string'
    ? { ledgerAccount: ledger.OFFSETS[party], amount }
    : { ledgerAccount: party.controlAccount, amount, accountId: party.id };
}

export const credit = (party: Party, amount: Cents): deposits.Leg => debit(party, -amount);

/** The legs that debit or credit `party` against an offset. */
export function against(
  offset: ledger.Offset,
  { party, direction, amount }: { party: Party; direction: 'debit' | 'credit'; amount: Cents },
): deposits.Leg[] {
  const [debited, credited] = direction === 'debit' ? [party, offset] : [offset, party];
  return [debit(debited, amount), credit(credited, amount)];
}

type Particulars = Pick<deposits.Entry, 'purpose' | 'description' | 'legs'> &
  Partial<deposits.Entry>;

export function entryOf(facts: Facts, context: Context, particulars: Particulars): deposits.Entry {
  const { postingDate } = facts.day;
  return {
    id: particulars.id ?? facts.newId(),
    businessDate: postingDate,
    effectiveDate: postingDate,
    at: facts.now,
    channel: context.channel,
    actor: context.actor,
    ...particulars,
  };
}

export function statusOf({ day }: Facts): 'posted' | 'pending' {
  return day.mode === 'online' ? 'posted' : 'pending';
}
