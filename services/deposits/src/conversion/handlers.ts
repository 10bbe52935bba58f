import { conversion } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readProducts } from '../products/products.ts';
import { convertingAccount } from './accounts.ts';
import { fundingShare, openingEntry, sumConverted } from './balances.ts';
import { convertingCertificate } from './certificates.ts';
import { accruals, recordRows, taxFigures } from './figures.ts';
import { convertingHold, convertingStop } from './restraints.ts';
import { passRows } from './rows.ts';

export function conversionHandlers(
  platform: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  const { db } = platform;
  const parts = { platform, gate, live };
  return [
    handle(conversion.fundPrimaryShares, (batch, context) =>
      passRows(parts, { ...batch, mode: 'load' }, context, fundingShare),
    ),
    handle(conversion.accounts.load, async (batch, context) =>
      passRows(parts, batch, context, convertingAccount(await db.read(context, readProducts))),
    ),
    handle(conversion.certificates.load, async (batch, context) =>
      passRows(parts, batch, context, convertingCertificate(await db.read(context, readProducts))),
    ),
    handle(conversion.accruals.load, (batch, context) =>
      recordRows(parts, batch, context, accruals),
    ),
    handle(conversion.taxFigures.load, (batch, context) =>
      recordRows(parts, batch, context, taxFigures),
    ),
    handle(conversion.holds.load, (batch, context) =>
      passRows(parts, batch, context, convertingHold),
    ),
    handle(conversion.stops.load, (batch, context) =>
      passRows(parts, batch, context, convertingStop),
    ),
    handle(conversion.sumConverted, (_, context) => db.read(context, sumConverted, 'snapshot')),
    handle(conversion.postOpeningEntry, (entry, context) =>
      gate.pass(openingEntry(entry), context),
    ),
  ];
}
