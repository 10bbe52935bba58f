import { deposits, isRefusal, type Context, type Input, type RefusalCode } from '@estes/contracts';
import { findAccount, isHsa, type Account } from '../accounts/account.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import type { Facts, Rule } from '../gate/rule.ts';
import { feeFor, fundingOf, transfersFor, type Funding } from '../overdraft/funding.ts';
import { against, posting } from './entry.ts';

type Run = Omit<Input<typeof deposits.postItems>, 'items'>;

type Destination = { account: Account; funding?: Funding } | { suspended: RefusalCode };

function destinationOf(facts: Facts, context: Context, item: deposits.Item, run: Run): Destination {
  const { account: number, direction, amount } = item;
  const { purpose, funds, closing } = run;
  const account = number && findAccount(facts, number);
  if (!account || isRefusal(account)) return { suspended: 'account_not_found' };
  const code = deposits.codeOf(direction, purpose);
  const attempt = { account, amount, code, closing, item: { ...item, kind: purpose } };
  const obstacle = obstacleTo(facts, context, attempt);
  if (obstacle) return { suspended: obstacle.code };
  if (direction === 'credit' || (funds === 'forced' && !isHsa(account))) return { account };

  const kind = purpose === 'draft' ? 'drafts' : 'ach';
  const funding = fundingOf(facts, context, { account, amount, kind, closing });
  // An overdraft would be a loan to the HSA, which is a prohibited transaction (26 USC 4975).
  const mayOverdraw = funds === 'overdraw' && !isHsa(account);
  if (funding.shortfall > 0n && !mayOverdraw) return { suspended: 'insufficient_funds' };
  return { account, funding };
}

/** An item of a file has already settled, so it is never refused: it goes to suspense instead. */
export function fileItem(item: deposits.Item, run: Run): Rule<deposits.ItemOutcome> {
  const { id, description, effectiveDate, reference, direction, amount } = item;
  const { purpose, offset, closing } = run;
  return {
    members: item.account ? [item.account.member] : [],
    shape: deposits.itemOutcome,
    decide(facts, context) {
      const found = destinationOf(facts, context, item, run);
      const party = 'account' in found ? found.account : 'suspense';
      const code = deposits.codeOf(direction, purpose);
      const post = posting(facts, context, {
        // Under the item's own id, so that it cannot post again even once its key is forgotten.
        ...{ id, effectiveDate, purpose, description, reference, closing },
        legs: against(offset, { party, direction, amount, code }).map((leg) =>
          leg.accountId ? { ...leg, draftNumber: item.draftNumber } : leg,
        ),
      });
      const outcome = { entryId: id, businessDate: post.entry.businessDate };
      if ('suspended' in found)
        return { effects: [post], answer: () => ({ ...outcome, ...found }) };
      const { account, funding } = found;
      if (!funding) return { effects: [post], answer: () => outcome };

      const debit = { account, closing, partOf: id };
      return {
        effects: [
          ...transfersFor(facts, context, debit, funding),
          post,
          ...feeFor(facts, context, debit, funding),
        ],
        answer: () => ({ ...outcome, shortfall: funding.shortfall || undefined }),
      };
    },
  };
}
