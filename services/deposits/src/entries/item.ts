import { deposits, ledger, printable, sumCents } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import type { Effect, Post, Rule } from '../gate/rule.ts';
import { destinationOf, type Destination, type Presented } from '../items/destination.ts';
import { effectsOfItem, notingUnpaid } from '../items/item-effects.ts';
import { itemEntry, legIn } from '../items/item-entry.ts';
import { portionsOf } from '../items/splits.ts';
import { transfersFor } from '../overdraft/funding.ts';
import { credit, debit, posting } from './entry.ts';

/** The item's entry, and then that of any transfer of its portions. */
function toAccounts(presented: Presented, residual: Account): Post[] {
  const { facts, context, item, run } = presented;
  const portions = portionsOf(presented, residual);
  const whole = [legIn(presented, residual, item.amount)];
  if (portions.length === 0) return [itemEntry(presented, whole, residual)];

  const split = sumCents(portions, ({ amount }) => amount);
  if (item.terms?.splitting !== 'through_residual') {
    const parts = [{ account: residual, amount: item.amount - split }, ...portions];
    const legs = parts.flatMap(({ account, amount }) =>
      amount > 0n ? legIn(presented, account, amount) : [],
    );
    return [itemEntry(presented, legs, residual)];
  }
  const deposit = itemEntry(presented, whole, residual);
  const transfer = posting(facts, context, {
    ...{ purpose: run.purpose, partOf: item.id, effectiveDate: deposit.entry.effectiveDate },
    ...{ closing: run.closing, fileId: run.fileId, batch: run.batch, reference: item.reference },
    description: printable(`Split of ${item.description}`, 80),
    legs: [
      debit(residual, split, 'system_transfer'),
      ...portions.map(({ account, amount }) => credit(account, amount, 'transfer')),
    ],
  });
  return [deposit, transfer];
}

function effectsOf(
  presented: Presented,
  { account, loan, funding, suspended }: Destination,
): Effect[] {
  const { facts, context, item, run } = presented;
  if (account) {
    const covered = { account, closing: run.closing, partOf: item.id };
    const cover = funding ? transfersFor(facts, context, covered, funding) : [];
    const effects = [
      ...cover,
      ...toAccounts(presented, account),
      ...effectsOfItem(presented, account),
    ];
    return funding?.shortfall ? [...effects, ...notingUnpaid(presented, account)] : effects;
  }
  if (loan) return [itemEntry(presented, [legIn(presented, loan, item.amount)], loan)];
  if (item.amount === 0n) return [];
  const ledgerAccount = (!suspended && item.terms?.ledgerAccount) || ledger.OFFSETS.suspense;
  const amount = item.direction === 'debit' ? item.amount : -item.amount;
  return [itemEntry(presented, [{ ledgerAccount, amount }])];
}

/** An item of a file is never refused. No fee is charged until someone has decided to pay or return it. */
export function fileItem(item: deposits.Item, run: deposits.ItemRun): Rule<deposits.ItemOutcome> {
  const members = item.account ? [item.account.member] : [];
  for (const { account } of item.terms?.portions ?? []) members.push(account.member);
  return {
    members,
    shape: deposits.itemOutcome,
    decide(facts, context) {
      const presented = { facts, context, item, run };
      const destination = destinationOf(presented);
      const effects = effectsOf(presented, destination);
      const parts = effects.flatMap((each) =>
        each.kind === 'post' && each.entry.id !== item.id ? each.entry.id : [],
      );
      const outcome = {
        entryId: item.id,
        businessDate: run.closing ?? facts.day.postingDate,
        suspended: destination.suspended,
        shortfall: destination.funding?.shortfall || undefined,
        overdraft: destination.overdraft,
        parts: parts.length > 0 ? parts : undefined,
      };
      return { effects, answer: () => outcome };
    },
  };
}
