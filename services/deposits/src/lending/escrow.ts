/** Bills and refunds from an escrow share. Nothing else may take from one. */
import {
  deposits,
  isRefusal,
  maxCents,
  minCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { balanceOf, findOpenAccount, primaryOf, type Account } from '../accounts/account.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { fundsIn } from '../debits/funds.ts';
import { credit, debit, legOf, posting } from '../entries/entry.ts';
import type { Facts, Rule } from '../gate/rule.ts';

const ESCROW_PAYABLE = '801200';
const BILL_CODES = { tax: 240, insurance: 254 };

/** A bill's money is set aside for its payee, and its check is written, in one entry. */
const billLegs = (share: Account, amount: Cents, code: number): deposits.Leg[] => [
  legOf(share, amount, code),
  { ledgerAccount: ESCROW_PAYABLE, amount: -amount },
  { ledgerAccount: ESCROW_PAYABLE, amount },
  credit('official_checks', amount, 'check'),
];

function refundLegs(facts: Facts, share: Account, amount: Cents): deposits.Leg[] {
  const primary = primaryOf(facts.membership(share.member));
  return primary && takesPostings(primary)
    ? [debit(share, amount, 'system_transfer'), credit(primary, amount, 'transfer')]
    : [debit(share, amount, 'check'), credit('official_checks', amount, 'check')];
}

export function disbursing(
  { id, share: number, kind, amount, mayAdvance, description }: deposits.Disbursement,
  closing: PlainDate | undefined,
): Rule<deposits.Disbursed> {
  return {
    members: [number.member],
    shape: deposits.disbursed,
    overrules: ({ moved }) => moved === 0n,
    decide(facts, context) {
      const unpaid = (funds: Cents, refused?: deposits.Disbursed['refused']) => ({
        effects: [],
        answer: () => ({ funds, moved: 0n, refused }),
      });
      const share = findOpenAccount(facts, number);
      if (isRefusal(share)) return unpaid(0n, share.code);
      const funds = closing ? minCents(share.booked, balanceOf(share)) : balanceOf(share);
      if (!takesPostings(share) || share.terms.lock === 'blocked') {
        return unpaid(funds, 'account_locked');
      }
      if (kind !== 'refund' && funds < amount && !mayAdvance) {
        return unpaid(funds, 'insufficient_funds');
      }
      // A bill outranks a hold, since it must be paid on time. A refund does not.
      const moved =
        kind === 'refund' ? maxCents(0n, minCents(amount, fundsIn(share, facts, closing))) : amount;
      if (moved === 0n) return unpaid(funds);
      const legs =
        kind === 'refund'
          ? refundLegs(facts, share, moved)
          : billLegs(share, moved, BILL_CODES[kind]);
      const post = posting(facts, context, { id, closing, purpose: 'escrow', description, legs });
      return { effects: [post], answer: () => ({ funds, moved }) };
    },
  };
}
