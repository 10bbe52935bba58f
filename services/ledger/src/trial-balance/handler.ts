import { ledger, sumCents } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { catchUp } from '../journal/catch-up.ts';
import { checkPeriod } from '../journal/period.ts';
import type { LedgerPlatform } from '../platform.ts';
import { readBalances } from './balances.ts';

export function trialBalanceHandler({ db, call }: LedgerPlatform): Handler {
  return handle(ledger.getTrialBalance, async (period, context) => {
    checkPeriod(period);
    await catchUp(call, context);
    const accounts = await db.read(context, (tx) => readBalances(tx, period));
    return {
      from: period.from ?? null,
      through: period.through ?? null,
      accounts,
      totalDebits: sumCents(accounts, ({ debits }) => debits),
      totalCredits: sumCents(accounts, ({ credits }) => credits),
    };
  });
}
