import { deposits, isRefusal, type Cents, type Input, type RefusalCode } from '@estes/contracts';
import { findAccount } from '../accounts/account.ts';
import type { Facts, Rule } from '../gate/rule.ts';
import { against, entryOf, type Party } from './entry.ts';
import { shortfallOf } from './funds.ts';

type Run = Omit<Input<typeof deposits.postItems>, 'items'>;

function destination(
  facts: Facts,
  { account: number, direction, amount }: deposits.Item,
  { funds, closing }: Run,
): { party: Party; suspended?: RefusalCode; shortfall?: Cents } {
  const account = number && findAccount(facts.membership(number.member), number);
  if (!account || isRefusal(account)) return { party: 'suspense', suspended: 'account_not_found' };
  if (direction === 'credit' || funds === 'forced') return { party: account };

  const shortfall = shortfallOf(account, amount, {
    now: facts.now,
    closing: closing !== undefined,
  });
  if (shortfall === 0n) return { party: account };
  return funds === 'overdraw'
    ? { party: account, shortfall }
    : { party: 'suspense', suspended: 'insufficient_funds' };
}

/** An item of a file has already settled, so it is never refused: it goes to suspense instead. */
export function fileItem(item: deposits.Item, run: Run): Rule<deposits.ItemOutcome> {
  return {
    members: item.account ? [item.account.member] : [],
    shape: deposits.itemOutcome,
    decide(facts, context) {
      const { party, ...outcome } = destination(facts, item, run);
      const { id, description, effectiveDate, reference, direction, amount } = item;
      const businessDate = run.closing ?? facts.day.postingDate;
      const entry = entryOf(facts, context, {
        // Under the item's own id, so that it cannot post again even once its key is forgotten.
        ...{ id, businessDate, effectiveDate, purpose: run.purpose, description, reference },
        legs: against(run.offset, { party, direction, amount }),
      });
      return {
        effects: [{ kind: 'post', entry, closing: run.closing !== undefined }],
        answer: () => ({ entryId: id, businessDate, ...outcome }),
      };
    },
  };
}
