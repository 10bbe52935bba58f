import { conversion, loans } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { readChart } from '../chart/chart.ts';
import type { LedgerPlatform } from '../platform.ts';
import { openingOf } from './opening.ts';

/** Only imports post with the purpose `conversion`, and they take turns, so the check still holds. */
export function trialBalanceImport({ db, call }: LedgerPlatform): Handler {
  return handle(conversion.trialBalance.load, async ({ importId, mode, rows }, context) => {
    const [chart, converted, lent] = await Promise.all([
      db.read(context, readChart),
      call(conversion.sumConverted, {}, context),
      call(loans.sumConverted, {}, context),
    ]);
    const { faults, balances } = openingOf(rows, chart, [...converted, ...lent]);
    if (mode === 'load' && faults.length === 0 && balances.length > 0) {
      await call(conversion.postOpeningEntry, { importId, balances }, context);
    }
    return { faults, warnings: [], placed: [] };
  });
}
