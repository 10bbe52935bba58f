import { bureau, ledger } from '@estes/contracts';
import { handle, on, type Consumer, type Handler } from '@estes/infra';
import type { PrismaClient } from '../generated/client.ts';
import type { LedgerPlatform, LedgerTransaction } from '../platform.ts';
import { normalBalanceOf, readChart } from './chart.ts';
import { DEFAULT_CHART } from './default-chart.ts';

export const setUp: Consumer<PrismaClient> = {
  name: 'set_up',
  reactions: [
    on(bureau.creditUnionCreated, ({ models }: LedgerTransaction) =>
      models.account.createMany({ data: [...DEFAULT_CHART] }),
    ),
  ],
};

export function chartHandler({ db }: LedgerPlatform): Handler {
  return handle(ledger.listAccounts, async (_, context) => {
    const chart = await db.read(context, readChart);
    const items = chart.map((account) => ({ ...account, normalBalance: normalBalanceOf(account) }));
    return { items, nextCursor: null };
  });
}
