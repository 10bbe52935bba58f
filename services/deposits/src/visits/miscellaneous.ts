import { deposits, lacking, ledger, loans, Refusal, type Context } from '@estes/contracts';
import { refusalOfLedgerAccount } from '../counter/controls.ts';

export interface Miscellaneous extends deposits.CounterItem {
  readonly instrument: boolean;
}

const CASH: string[] = [ledger.OFFSETS.teller_cash, ledger.OFFSETS.vault_cash];

/** Accounts that stand for members' balances or for tills move only with them. */
export function refusalToPostTo(
  chart: readonly ledger.Account[],
  { field, number }: { field: string; number: string },
): Refusal | undefined {
  const account = chart.find((each) => each.number === number);
  const no = (why: string): Refusal => new Refusal('invalid_request', `${field}: ${why}.`);
  if (!account) return no(`${number} is not in the chart of accounts`);
  const isControl =
    account.class === 'shares' || CASH.includes(number) || loans.isControlAccount(number);
  return isControl ? no(`${number} ${account.title} takes no direct postings`) : undefined;
}

/** Gives each item its ledger account and its side, or throws the refusal of the first at fault. */
export function resolveMiscellaneous(
  context: Context,
  items: deposits.Visit['miscellaneous'],
  {
    codes,
    chart,
  }: { codes: readonly deposits.MiscellaneousCode[]; chart: readonly ledger.Account[] },
): Miscellaneous[] {
  const { ledgerDebit, ledgerCredit } = deposits.MISCELLANEOUS;
  return items.map(({ code, amount, ledgerAccount, description }, at) => {
    const field = `miscellaneous.${at}.ledgerAccount`;
    const kind = 'miscellaneous';
    if (code === ledgerDebit || code === ledgerCredit) {
      if (!ledgerAccount) throw new Refusal('invalid_request', `${field}: is required.`);
      const refusal =
        lacking(context, 'ledger.post') ??
        refusalOfLedgerAccount(context, ledgerAccount) ??
        refusalToPostTo(chart, { field, number: ledgerAccount });
      if (refusal) throw refusal;
      const isDebit = code === ledgerDebit;
      return {
        ...{ kind, code, ledgerAccount, amount: isDebit ? amount : -amount, instrument: false },
        description: description ?? (isDebit ? 'Ledger debit' : 'Ledger credit'),
      };
    }

    const defined = codes.find((each) => each.code === code);
    if (!defined) {
      const known = [...codes.map((each) => each.code), ledgerDebit, ledgerCredit].join(', ');
      throw new Refusal('invalid_request', `miscellaneous.${at}.code: must be one of ${known}.`);
    }
    if (ledgerAccount) throw new Refusal('invalid_request', `${field}: is only for 80 and 90.`);
    const { name, direction, instrument } = defined;
    return {
      ...{ kind, code, ledgerAccount: defined.ledgerAccount },
      amount: direction === 'payment' ? amount : -amount,
      description: description ? `${name}: ${description}` : name,
      instrument: instrument && direction === 'receipt',
    };
  });
}
