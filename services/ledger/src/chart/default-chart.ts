import type { ledger } from '@estes/contracts';

type Line = readonly [number: string, title: string, contra?: 'contra'];

/** The first three digits follow the NCUA's series of accounts, and the rest are ours. */
const LINES: Record<ledger.AccountClass, readonly Line[]> = {
  income: [
    ['111000', 'Interest on loans'],
    ['112000', 'Interest on lines of credit'],
    ['114000', 'Interest on real estate loans'],
    ['119000', 'Interest refunds', 'contra'],
    ['120000', 'Income from investments'],
    ['131000', 'Fees'],
    ['131100', 'Overdraft fees'],
    ['131200', 'Late fees'],
    ['152000', 'Interchange income'],
  ],
  expense: [
    ['210000', 'Compensation'],
    ['260000', 'Office operations'],
    ['280000', 'Loan servicing'],
    ['300000', 'Provision for credit losses'],
    ['360000', 'Cash over and short'],
    ['370000', 'Other operating expenses'],
    ['380000', 'Dividends on shares'],
    ['385000', 'Dividends on certificates'],
  ],
  asset: [
    ['701000', 'Loans'],
    ['702000', 'Lines of credit and credit cards'],
    ['704000', 'Real estate loans'],
    ['705000', 'Deferred dealer fees'],
    ['719000', 'Allowance for credit losses', 'contra'],
    ['731000', 'Cash at bank'],
    ['732000', 'Checks in collection'],
    ['739000', 'Vault cash'],
    ['739100', 'Teller cash'],
    ['739200', 'ATM cash'],
    ['740000', 'Investments'],
    ['770000', 'Fixed assets'],
    ['781000', 'Accrued interest on loans'],
    ['798000', 'Loan clearing'],
    ['799000', 'Interbranch'],
  ],
  liability: [
    ['801000', 'Accounts payable'],
    ['801100', 'ACH settlement'],
    ['801200', 'Escrow payable'],
    ['801300', 'Card settlement'],
    ['801400', 'Draft settlement'],
    ['801500', 'Official checks'],
    ['801600', 'Insurance premiums payable'],
    ['801700', 'ACH prefunding'],
    ['820000', 'Dividends payable'],
    ['840000', 'Federal tax withheld'],
    ['840100', 'State tax withheld'],
    ['870000', 'Suspense'],
    ['871000', 'Funds blocked under sanctions'],
    ['879000', 'Conversion clearing'],
  ],
  shares: [
    ['901000', 'Regular shares'],
    ['902000', 'Share drafts'],
    ['903000', 'Club accounts'],
    ['904000', 'Health savings accounts'],
    ['905000', 'Escrow shares'],
    ['906000', 'IRA shares'],
    ['908000', 'Share certificates'],
    ['911000', 'Money market shares'],
  ],
  equity: [
    ['931000', 'Regular reserve'],
    ['940000', 'Undivided earnings'],
  ],
};

export const DEFAULT_CHART: readonly ledger.Account[] = Object.entries(LINES).flatMap(
  ([name, lines]) =>
    lines.map(([number, title, contra]) => {
      return { number, title, class: name as ledger.AccountClass, contra: contra !== undefined };
    }),
);
