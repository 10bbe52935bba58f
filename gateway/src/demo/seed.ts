/**
 * Makes the demo through the public API. It keeps no record of its own: a credit union's business
 * date says which days are done, and idempotency keys make it safe to repeat the day that is not,
 * for the 45 days that keys are kept.
 */
import { bureau, deposits, isRefusal, plainDate, scheduling } from '@estes/contracts';
import type { ApiClient } from '../client/api-client.ts';
import { receiveAch } from './ach.ts';
import { spendByCard } from './card-spending.ts';
import { Clerk } from './clerk.ts';
import {
  DEMO_CREDIT_UNIONS,
  LAST_SEEDED_DATE,
  OPENING_DATE,
  type DemoCreditUnion,
} from './credit-unions.ts';
import type { DailyJob } from './day.ts';
import { makeLoans } from './lending.ts';
import { openMemberships } from './memberships.ts';
import { takeOpeningDeposits } from './opening-deposits.ts';
import { patiently } from './patience.ts';
import { peopleOf } from './people.ts';
import { moveToSavings } from './saving.ts';

/** In order. A job's name is part of its keys. */
const DAILY_JOBS: Readonly<Record<string, DailyJob>> = {
  takeOpeningDeposits,
  makeLoans,
  receiveAch,
  spendByCard,
  moveToSavings,
};

/** False too for a real credit union that happens to have the demo's id. */
export async function isSeeded(api: ApiClient, { name }: DemoCreditUnion): Promise<boolean> {
  try {
    const found = await api.send(bureau.getCreditUnion, {});
    const { date } = await api.send(deposits.getBusinessDay, {});
    return found.sandbox === true && found.name === name && date > LAST_SEEDED_DATE;
  } catch (error) {
    if (isRefusal(error, 'credit_union_not_found')) return false;
    throw error;
  }
}

async function seed(api: ApiClient, creditUnion: DemoCreditUnion): Promise<void> {
  const { id, name, timeZone, routingNumber, cardPrefix } = creditUnion;
  const clerk = new Clerk(api).on(id);
  await clerk.send(bureau.createCreditUnion, {
    ...{ id, name, timeZone, sandbox: true, businessDate: OPENING_DATE },
    ...{ routingNumbers: [routingNumber], cardPrefixes: [cardPrefix] },
  });
  const members = await openMemberships(clerk, peopleOf(creditUnion));

  let day = await api.send(deposits.getBusinessDay, {});
  while (day.date <= LAST_SEEDED_DATE) {
    const date = plainDate.parse(day.date);
    for (const [job, run] of Object.entries(DAILY_JOBS)) {
      await run({ creditUnion, date, members, clerk: clerk.on(date, job) });
    }
    day = await api.send(scheduling.closeDay, { through: date });
  }
}

/** Makes what is missing of the demo. `onStart` is told of each credit union that needs work. */
export async function seedDemo(
  bureauApi: ApiClient,
  onStart: (creditUnion: DemoCreditUnion) => void,
): Promise<void> {
  for (const creditUnion of DEMO_CREDIT_UNIONS) {
    const api = bureauApi.of(creditUnion.id);
    if (await patiently(() => isSeeded(api, creditUnion))) continue;
    onStart(creditUnion);
    await patiently(() => seed(api, creditUnion)).catch((cause: unknown) => {
      if (!isRefusal(cause, 'credit_union_exists', 'card_prefix_taken')) throw cause;
      const advice = 'Start without --demo, or give the demo a --data folder of its own.';
      throw new Error(`The demo cannot be made here. ${cause.message} ${advice}`, { cause });
    });
  }
}
