import { deposits, isRefusal, type Input } from '@estes/contracts';
import type { Rule } from '../gate/rule.ts';
import { findOpenAccount } from './account.ts';
import { amending } from './view.ts';

/** Safe to repeat. An account that has been closed meanwhile has nothing to block. */
export function blocking({
  account: number,
  blocked,
}: Input<typeof deposits.blockAccount>): Rule<Record<string, never>> {
  return {
    members: [number.member],
    shape: deposits.blockAccount.output,
    decide(facts) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return { effects: [], answer: () => ({}) };
      const { lock, lockUnderBlock = 'none', ...rest } = account.terms;
      const staffs = lock === 'blocked' ? lockUnderBlock : lock;
      const terms: deposits.AccountTerms = blocked
        ? { ...rest, lock: 'blocked', lockUnderBlock: staffs }
        : { ...rest, lock: staffs };
      return { effects: amending(account, { terms }), answer: () => ({}) };
    },
  };
}
