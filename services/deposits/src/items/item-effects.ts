/** What a file's item does to its account besides moving money. */
import { addBankingDays, isBankingDay, nextBankingDay, startOfDay } from '@estes/contracts';
import type { Account, Hold } from '../accounts/account.ts';
import { unpaidIn } from '../accounts/activity.ts';
import { amending } from '../accounts/view.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { holdsOnChecks } from '../holds/check-holds.ts';
import { returningRun, type Presented } from './destination.ts';

const FAMILY_GROUP_LIFE = 204;

/** Regulation CC's first amount is freed as for any check. Only the rest waits the days given. */
function lastingFor(days: number, holds: readonly Hold[], { day }: Facts): Hold[] {
  const { postingDate, timeZone } = day;
  const from = isBankingDay(postingDate) ? postingDate : nextBankingDay(postingDate);
  const after = (count: number): Date => startOfDay(addBankingDays(from, count), timeZone);
  return holds.map((hold) =>
    Number(hold.expiresAt) > Number(after(1)) ? { ...hold, expiresAt: after(days) } : hold,
  );
}

/** The slip lets a return or a reversal release the holds. */
function holding({ facts, item }: Presented, account: Account): Effect[] {
  const { holdDays, check: given } = item.terms ?? {};
  const asked = { amount: item.amount, kind: 'other', takenAt: 'unattended' } as const;
  const check = holdDays ? ({ ...asked, hold: 'standard' } as const) : given;
  if (!check || item.direction === 'debit' || item.amount === 0n) return [];

  const { holds, effects, deposited } = holdsOnChecks(facts, account, [check]);
  const slip = {
    ...{ entryId: item.id, member: null, sealedConductor: null },
    ...{ checks: 1, deposited: [deposited], cashedChecks: 0n, instruments: 0n },
  };
  const placed = holdDays ? lastingFor(holdDays, holds, facts) : holds;
  return [
    ...placed.map((hold): Effect => ({ kind: 'hold', accountId: account.id, hold })),
    ...effects.filter(({ kind }) => kind !== 'hold'),
    { kind: 'counter', slip },
  ];
}

/** Apply them after the item's own entry. */
export function effectsOfItem(presented: Presented, account: Account): Effect[] {
  const { item, run } = presented;
  if (!item.terms) return [];
  if (run.purpose !== 'insurance') return holding(presented, account);
  // The primary share may set the next premium aside, and staff may correct the amount.
  const isPremium = item.terms.code === FAMILY_GROUP_LIFE;
  if (!isPremium || account.terms.insurancePremium === item.amount) return [];
  return amending(account, { terms: { ...account.terms, insurancePremium: item.amount } });
}

/** It commits with the debit, so the run's later chunks know of it even after a crash. */
export function notingUnpaid({ item, run }: Presented, { id, activity }: Account): Effect[] {
  const batch = returningRun(run);
  if (batch === undefined) return [];
  const total = String(unpaidIn(activity, batch) + item.amount);
  return [{ kind: 'note', accountId: id, activity: { unpaid: { batch, total } } }];
}
