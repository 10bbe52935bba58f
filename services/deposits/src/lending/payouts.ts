import {
  deposits,
  formatAccountNumber,
  loans,
  nothing,
  systemContext,
  type EventData,
} from '@estes/contracts';
import { onMany, type Consumer } from '@estes/infra';
import { primaryOf } from '../accounts/account.ts';
import { isClosing } from '../day/day.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { legOf, posting } from '../entries/entry.ts';
import type { Gate } from '../gate/gate.ts';
import type { Rule } from '../gate/rule.ts';

const DESCRIPTIONS = { escrow: 'Escrow from loan', excess: 'Overpayment of loan' };

/** The loan has already booked it, so it is never refused: it goes to suspense instead. */
export function payingOut(order: EventData<typeof loans.payoutOrdered>): Rule<object> {
  const { id, kind, member, suffix, amount, businessDate, partOf } = order;
  return {
    members: [member],
    shape: nothing,
    decide(facts, context) {
      const owner = facts.membership(member);
      const shares = [owner?.accounts.find((each) => each.suffix === suffix), primaryOf(owner)];
      const payee = shares.find((share) => share && takesPostings(share)) ?? 'suspense';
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
