import { dateParts, deposits, type Cents } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { ownerOf, type Account } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import { certificateViewOf } from '../certificates/certificate.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { irsCodeOf } from '../retirement/codes.ts';
import { contributedIn, readBirthDate } from '../retirement/contributor.ts';
import { standingAgainstLimit } from '../retirement/limits.ts';
import { readAccruedDividends } from './converted.ts';
import { payingDividend } from './dividends.ts';
import { readTaxYears } from './tax-year-store.ts';

function totalsOf(
  { plan }: Account,
  total: (figure: deposits.TaxFigure) => Cents,
): Omit<deposits.TaxTotals, 'year' | 'accruedDividends' | 'limit' | 'yearEndBalance'> {
  return {
    dividends: total('dividends'),
    bondInterest: total('bond_interest'),
    backupWithholding: total('backup_withholding'),
    penalties: total('penalties'),
    federalWithholding: total('federal_withholding'),
    stateWithholding: total('state_withholding'),
    contributions: {
      regular: total('contributions.regular'),
      followingYear: total('contributions.following_year'),
      rollover: total('contributions.rollover'),
      transfer: total('contributions.transfer'),
      conversion: total('contributions.conversion'),
      internal: total('contributions.internal'),
    },
    distributions: deposits.distributionReason.options.flatMap((reason) => {
      const amount = total(`distributions.${reason}`);
      return amount === 0n ? [] : { reason, irsCode: irsCodeOf(plan, reason) ?? null, amount };
    }),
  };
}

export function taxYearHandlers(
  platform: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  return [
    handle(deposits.payDividend, (input, context) => gate.pass(payingDividend(input), context)),

    handle(deposits.getTaxTotals, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      const { id, member, plan, terms } = account;
      const today = reading.day.postingDate;
      const { year = dateParts(today).year } = input;
      // Its dividends may have gone to another of the member's accounts, which may share its limit.
      const { accounts } = ownerOf(account, reading);
      const [years, accrued] = await platform.db.read(context, (tx) =>
        Promise.all([readTaxYears(tx, accounts, year), readAccruedDividends(tx, id)]),
      );
      const contributor = {
        birthDate: plan ? await readBirthDate({ platform, live, context }, member) : undefined,
        contributed: contributedIn(year, accounts, years),
      };
      return {
        year,
        ...totalsOf(account, (figure) => years.total(id, year, figure)),
        accruedDividends: terms.certificate
          ? certificateViewOf(account, today).accruedInterest
          : (accrued?.amount ?? 0n),
        limit:
          plan && standingAgainstLimit(contributor, { plan, year, amount: 0n }, reading.settings),
        yearEndBalance: year < dateParts(today).year ? years.yearEndBalance(account, year) : null,
      };
    }),
  ];
}
