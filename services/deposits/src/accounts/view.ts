import { deposits } from '@estes/contracts';
import type { Amendment } from '@estes/infra';
import { z } from 'zod';
import { deductionsFrom, totalOf } from '../balances/available.ts';
import type { Amended, Effect } from '../gate/rule.ts';
import { balanceOf, numberOf, type Account, type Situation } from './account.ts';
import { isDormant } from './activity.ts';

export function viewOf(account: Account, situation: Situation): deposits.AccountView {
  const { id, product, kind, plan, status, openedOn, closedOn, pending, terms, activity } = account;
  const today = situation.day.postingDate;
  const deductions = deductionsFrom(account, situation);
  const [balance, held] = [balanceOf(account), totalOf(deductions)];
  // An expired freeze stays in sight until its month ends.
  const freezeShown = terms.freeze && terms.freeze.expiresOn.slice(0, 7) >= today.slice(0, 7);
  return {
    ...{ id, accountNumber: numberOf(account), product, kind, plan, status, openedOn, closedOn },
    ...{ balance, pending, held, available: balance - held, deductions, ...terms },
    freeze: freezeShown ? terms.freeze : null,
    lastActivityOn: activity.lastOn,
    lastMemberActivityOn: activity.lastByMemberOn,
    dormant: isDormant(activity, today, situation.settings.controls.dormantAfterMonths),
    overdrawnOn: activity.overdrawn?.since ?? null,
  };
}

const audited = ({ product, status, terms }: Account): object => ({
  ...{ product, status },
  ...z.encode(deposits.accountTerms, terms),
});

export function subjectOf({ id: recordId, member, suffix }: Account): Amendment {
  return { record: 'account', recordId, member, suffix };
}

/** Changes what is not money in an account, and says so in the audit trail. */
export function amending(before: Account, changes: Amended): Effect[] {
  const after = { ...before, ...changes };
  return [
    { kind: 'amend', accountId: before.id, changes },
    { kind: 'audit', ...subjectOf(before), before: audited(before), after: audited(after) },
  ];
}
