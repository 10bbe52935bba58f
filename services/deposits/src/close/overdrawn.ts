import { daysBetween, maxCents } from '@estes/contracts';
import { sql } from '@estes/infra';
import { balanceOf, isEscrowed, ownerOf, type Account } from '../accounts/account.ts';
import { amending } from '../accounts/view.ts';
import { moving } from '../entries/entry.ts';
import type { Effect } from '../gate/rule.ts';
import { choosing } from '../overdraft/choices.ts';
import { NOTHING, skipped, type Closing, type Outcome, type Step } from './steps.ts';

function reasonNotToCharge({ terms, activity }: Account): string | undefined {
  if (terms.lock !== 'none') return 'account_locked';
  // 12 CFR 1005.17(b), comment 9
  const byCardsOnly = activity.overdrawn?.byCardsOnly === true;
  return byCardsOnly && terms.cardOverdraft.choice !== 'allowed' ? 'no_card_opt_in' : undefined;
}

/** Counts one more business day overdrawn, and takes the step that falls on that day. */
function countDay(account: Account, { facts, context, date }: Closing): Outcome {
  const { overdrawn } = account.activity;
  if (!overdrawn || overdrawn.since >= date || account.booked >= 0n) return NOTHING;
  const days = overdrawn.days + 1;
  const effects: Effect[] = [
    { kind: 'note', accountId: account.id, activity: { overdrawn: { ...overdrawn, days } } },
  ];
  const owner = ownerOf(account, facts);
  if (owner.choices.courtesyPay !== 'yes') return { effects };

  const { name, steps, suspendAfterDays } = facts.settings.courtesyPay;
  const step = steps.find(({ day }) => day === days);
  const excuse = step && step.fee > 0n ? reasonNotToCharge(account) : undefined;
  const amount = step && !excuse ? step.fee : 0n;
  const said = step ? [`Day ${days}`, ...(excuse ? [`no fee: ${excuse}`] : [])] : [];
  if (amount > 0n) {
    const fee = moving(facts, context, {
      ...{ from: account, to: 'overdraft_fee_income', amount, method: 'service_fee' },
      ...{ purpose: 'overdraft_fee', description: `${name} fee, day ${days}`, closing: date },
    });
    effects.push(fee);
  }
  if (suspendAfterDays !== null && daysBetween(overdrawn.since, date) >= suspendAfterDays) {
    effects.push(...choosing(owner, { ...owner.choices, courtesyPay: 'overdrawn_too_long' }));
    said.push(`${name} suspended`);
  }
  return { effects, line: said.length > 0 ? { amount, outcome: said.join(', ') } : undefined };
}

/** Takes an old overdraft as a loss, less whatever has been paid in since the cutover. */
function chargeOff(account: Account, { facts, context, date }: Closing): Outcome {
  const { chargeOffAfterDays: days } = facts.settings.overdraft;
  const { overdrawn } = account.activity;
  const amount = -maxCents(account.booked, balanceOf(account));
  if (days === null || !overdrawn || amount <= 0n) return NOTHING;
  if (daysBetween(overdrawn.since, date) < days) return NOTHING;
  if (['all_postings', 'blocked'].includes(account.terms.lock)) return skipped('account_locked');

  const loss = moving(facts, context, {
    ...{ from: 'allowance_for_losses', to: account, amount, method: 'journal_voucher' },
    ...{ purpose: 'charge_off', description: 'Overdraft charged off', closing: date },
  });
  const locking = amending(account, { terms: { ...account.terms, lock: 'withdrawals' } });
  return { effects: [loss, ...locking], line: { amount, outcome: 'Charged off' } };
}

/** What an escrow lacks was advanced, and comes back with the loan's payments. */
const unlessEscrowed =
  (decide: typeof countDay): typeof countDay =>
  (account, closing) =>
    isEscrowed(account, closing.facts) ? NOTHING : decide(account, closing);

export const OVERDRAWN_ACCOUNTS: Step = {
  accounts: sql`booked < 0`,
  tasksFor: () => [
    { name: 'day', decide: unlessEscrowed(countDay) },
    { name: 'charge-off', decide: unlessEscrowed(chargeOff) },
  ],
};
