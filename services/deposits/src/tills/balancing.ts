import {
  absCents,
  deposits,
  formatDollars,
  sumCents,
  unapproved,
  type Cents,
  type Input,
  ledger,
} from '@estes/contracts';
import { posting } from '../entries/entry.ts';
import type { Rule } from '../gate/rule.ts';
import { answersFor, keepsVault, notCustodian, signatureOf } from './custody.ts';
import { cashIn, cashLeg, placeOf } from './till.ts';

const worthOf = (count: deposits.Count): Cents =>
  sumCents(
    Object.entries(deposits.DENOMINATIONS),
    ([name, cents]) => BigInt(count[name as deposits.Denomination] ?? 0) * cents,
  );

/** Whoever keeps the vault may also count any drawer of the branch, as a surprise audit does. */
export function balancing({
  till,
  count,
}: Input<typeof deposits.balanceTill>): Rule<deposits.Balancing> {
  const { branch } = placeOf(till);
  return {
    members: [],
    counter: { tills: [till] },
    shape: deposits.balancing,
    decide(facts, context) {
      const isOwn = answersFor(context, { place: till, abandoned: false }, branch);
      if (!isOwn && !keepsVault(context, branch)) return notCustodian(till);
      const [expected, counted] = [cashIn(facts.counter.till(till)), worthOf(count)];
      const overOrShort = counted - expected;
      const word = overOrShort > 0n ? 'over' : 'short';

      const { differenceLimit } = facts.settings.counter;
      if (differenceLimit !== null && absCents(overOrShort) > differenceLimit) {
        const why = `${till} is ${formatDollars(absCents(overOrShort))} ${word}.`;
        const refusal = unapproved(context, 'over_limit', why);
        if (refusal) return refusal;
      }

      const expense = { ledgerAccount: ledger.OFFSETS.cash_over_and_short, amount: -overOrShort };
      const post =
        overOrShort === 0n
          ? undefined
          : posting(facts, context, {
              ...{ purpose: 'cash_difference', description: `Cash ${word} in ${till}`, branch },
              legs: [cashLeg(till, overOrShort), expense],
            });
      const { cashOver, cashShort } = deposits.MISCELLANEOUS;
      const balancing: deposits.Balancing = {
        ...{ id: facts.newId(), till, businessDate: facts.day.postingDate, at: facts.now },
        ...{ countedBy: signatureOf(context), approver: context.override?.approver ?? null },
        ...{ count, expected, counted, overOrShort, transactionId: post?.entry.id ?? null },
        code: post ? { over: cashOver, short: cashShort }[word] : null,
      };
      return {
        effects: [...(post ? [post] : []), { kind: 'counter', balancing }],
        answer: () => balancing,
      };
    },
  };
}
