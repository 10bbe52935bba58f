import {
  daysBetween,
  isBankingDay,
  nextBankingDay,
  startOfDay,
  type deposits,
} from '@estes/contracts';
import { ownerOf, type Account, type Hold } from '../accounts/account.ts';
import type { DepositedChecks } from '../counter/slip.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { releasesOf, type Release } from './regulation-cc.ts';

const NEW_ACCOUNT_DAYS = 30;

const GROUNDS: Record<Release['ground'], string> = {
  standard: 'Check hold',
  new_account: 'Check hold: new account',
  large_deposit: 'Check hold: large deposit',
  redeposited: 'Check hold: redeposited check',
  doubtful: 'Check hold: reasonable cause to doubt collection',
  emergency: 'Check hold: emergency conditions',
  repeated_overdrafts: 'Check hold: repeated overdrafts',
};

/** The holds on checks that are being deposited. Apply the effects after the deposit's own. */
export function holdsOnChecks(
  facts: Facts,
  account: Account,
  checks: readonly deposits.DepositedCheck[],
): { holds: Hold[]; effects: Effect[]; deposited: DepositedChecks } {
  const { postingDate, timeZone } = facts.day;
  const { policy, earlyRelease } = facts.settings.checkHolds;
  const bankingDay = isBankingDay(postingDate) ? postingDate : nextBankingDay(postingDate);
  const newAccount = ownerOf(account, facts).accounts.every(
    ({ openedOn }) => daysBetween(openedOn, postingDate) < NEW_ACCOUNT_DAYS,
  );
  const earlier = account.activity.checks?.on === bankingDay ? account.activity.checks : undefined;
  const before = { total: BigInt(earlier?.total ?? 0), freed: BigInt(earlier?.freed ?? 0) };
  let tally = before;

  // One hold for each date and ground, however many checks there are.
  const byRelease = new Map<string, Hold>();
  for (const { hold = policy === 'always' ? 'standard' : 'none', ...check } of checks) {
    const held = releasesOf({ ...check, hold }, { bankingDay, newAccount, earlyRelease }, tally);
    tally = held.tally;
    for (const { amount, on, ground } of held.releases) {
      const same = byRelease.get(on + ground) ?? {
        ...{ id: facts.newId(), kind: 'check', amount: 0n, description: GROUNDS[ground] },
        ...{ placedAt: facts.now, expiresAt: startOfDay(on, timeZone) },
      };
      byRelease.set(on + ground, { ...same, amount: same.amount + amount });
    }
  }

  const holds = [...byRelease].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, hold]) => hold);
  const today = { on: bankingDay, total: String(tally.total), freed: String(tally.freed) };
  const effects: Effect[] = [
    ...holds.map((hold) => ({ kind: 'hold', accountId: account.id, hold }) as const),
    { kind: 'note', accountId: account.id, activity: { checks: today } },
  ];
  const deposited = {
    ...{ accountId: account.id, count: checks.length, holdIds: holds.map(({ id }) => id) },
    ...{ on: bankingDay, total: tally.total - before.total, freed: tally.freed - before.freed },
  };
  return { holds, effects, deposited };
}
