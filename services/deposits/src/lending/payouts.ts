import {
  deposits,
  formatAccountNumber,
  loans,
  nothing,
  systemContext,
  type EventData,
} from '@estes/contracts';
import { onMany, type Consumer } from '@estes/infra';
import { primaryOf, type Account, type Membership } from '../accounts/account.ts';
import { isClosing } from '../day/day.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { legOf, posting } from '../entries/entry.ts';
import type { Gate } from '../gate/gate.ts';
import type { Rule } from '../gate/rule.ts';

const DESCRIPTIONS = { escrow: 'Escrow from loan', excess: 'Overpayment of loan' };

/** The primary share stands in when there is no suffix, or its share takes no postings. */
export function payeeOf(owner: Membership | undefined, suffix: number | null): Account | undefined {
  const shares = [owner?.accounts.find((each) => each.suffix === suffix), primaryOf(owner)];
  return shares.find((share) => share && takesPostings(share));
}

/** The loan has already booked it, so it is never refused: it goes to suspense instead. */
export function payingOut(order: EventData<typeof loans.payoutOrdered>): Rule<object> {
  const { id, kind, member, suffix, amount, businessDate, partOf } = order;
  return {
    members: [member],
    shape: nothing,
    decide(facts, context) {
      const payee = payeeOf(facts.membership(member), suffix) ?? 'suspense';
      const code = deposits.codeOf('credit', 'transfer');
      const loan = formatAccountNumber({ member, suffix: order.loanSuffix });
      const post = posting(facts, context, {
        ...{ id, partOf, purpose: 'loan_payout' },
        description: `${amount < 0n ? 'Reversal: ' : ''}${DESCRIPTIONS[kind]} ${loan}`,
        closing: isClosing(facts.day) && facts.day.date === businessDate ? businessDate : undefined,
        legs: [
          { ledgerAccount: loans.CLEARING_ACCOUNT, amount },
          legOf(payee, -amount, amount < 0n ? deposits.reversalOf(code) : code),
        ],
      });
      return { effects: [post], answer: () => ({}) };
    },
  };
}

/** Apart from the consumer of loans' facts, which holds locks that the gate would wait for. */
export function loanPayouts(gate: Gate): Consumer<unknown> {
  return {
    name: 'loan_payouts',
    reactions: [
      onMany(loans.payoutOrdered, async ({ creditUnionId }, events) => {
        const passes = events.map(({ data }) => {
          const idempotency = { key: data.id, fingerprint: data.id };
          return gate.pass(payingOut(data), { ...systemContext(creditUnionId), idempotency });
        });
        await Promise.all(passes);
      }),
    ],
  };
}
