/** A payroll file's rows, and where each one's money goes. */
import {
  amountOrZero,
  clearing,
  tabular,
  text,
  type AccountNumber,
  type Cents,
} from '@estes/contracts';
import type { Directory, Listed } from '../senders/directory.ts';
import { placingOf } from '../senders/placing.ts';
import type { PostingTable } from '../senders/posting-table.ts';

const { dollars, identifier, optional, required, words } = tabular;

const COLUMNS = {
  number: required(
    [
      ...(['employee number', 'employee id', 'employee', 'donor number', 'ssn'] as const),
      ...['account number', 'account', 'member number'],
    ],
    identifier(clearing.employeeNumber),
  ),
  amount: required(['amount', 'deduction', 'deduction amount'], dollars(amountOrZero)),
  name: optional(['name', 'employee name'], words(text(200))),
  company: optional(['company', 'company number', 'company name'], words(text(200))),
};
export type PayrollRow = tabular.RowOf<typeof COLUMNS>;

/** A record has room for only the start of a long name. */
function isOwn(mark: string, { company, name }: clearing.PayrollCompany): boolean {
  const fold = (words: string): string => words.toUpperCase().replace(/[^A-Z\d]/g, '');
  const [marked, named] = [fold(mark), fold(name)];
  return Number(mark) === company || named.startsWith(marked) || marked.startsWith(named);
}

export function payrollTable(company: clearing.PayrollCompany): PostingTable<typeof COLUMNS> {
  const message = `must be the number or the name of company ${company.company}, ${company.name}`;
  return {
    columns: COLUMNS,
    keyColumn: 'number',
    direction: 'credit',
    placing: placingOf(company, { needed: ['number', 'amount'], others: ['company'] }),
    amountOf: ({ amount }) => amount,
    gistOf: ({ number, amount }) => [clearing.employeeKey(number), amount],
    faultIn: (row) =>
      !row.company || isOwn(row.company, company) ? undefined : { field: 'company', message },
  };
}

/** A spreadsheet may have dropped the first two zeros of a tax id. */
export function shownNumber(employeeNumber: string): string {
  const digits = employeeNumber.replace(/[ -]/g, '');
  return /^0*\d{7,9}$/.test(digits) ? `*****${digits.slice(-4)}` : employeeNumber;
}

export interface Destination {
  /** Absent when the number leads to no account. */
  readonly account: AccountNumber | undefined;
  /** In the order in which they are filled. The account takes what they leave. */
  readonly portions: { account: AccountNumber; amount: Cents }[];
}

/** A split to an account that cannot take it is passed over, so the pay is not held up. */
export function destinationOf(
  { number }: Pick<PayrollRow, 'number'>,
  deduction: Pick<clearing.PayrollDeduction, 'accountNumber' | 'splits'> | undefined,
  { directory, loanSplits }: { directory: Directory; loanSplits: boolean },
): Destination {
  if (!deduction) return { account: directory.resolve(number)?.accountNumber, portions: [] };
  const takes = (account: Listed | undefined): boolean =>
    account?.isOpen === true && (loanSplits || account.kind !== 'loan');
  return {
    account: directory.find(deduction.accountNumber)?.accountNumber,
    portions: deduction.splits
      .filter(({ accountNumber }) => takes(directory.find(accountNumber)))
      .map(({ accountNumber: account, amount }) => ({ account, amount })),
  };
}
