/** Works escrows out again: by hand any of them, and at the close those whose RESPA year is over. */
import { addMonths, formatCents, type Cents, type loans, type PlainDate } from '@estes/contracts';
import { sql } from '@estes/infra';
import type { LoanJob, Result, Run, Task, Work } from '../batches/job.ts';
import type { Desk } from '../desk/desk.ts';
import { statusOf, type Loan } from '../loan/loan.ts';
import { transferAmountOf } from '../transfers/amount.ts';
import { analysisOf, nextYearOf } from './analysis.ts';
import { broughtInto, isChosen } from './bills.ts';
import { isPaidOff } from './refunds-job.ts';
import { beginYear, linkOf } from './statements.ts';
import { IS_LINKED, readShares } from './store.ts';
import { isDue, momentOf, passedOver } from './work.ts';

/** Payments by ACH, payroll, pension and Social Security. Their amounts are set elsewhere. */
const SPLIT_CODES = [305, 355, 365, 388];

/** In its last month, once that month's installment is paid or past. */
export function isYearOver({ state, file: { escrow } }: Loan, on: PlainDate): boolean {
  if (escrow?.method !== 'respa' || on < addMonths(escrow.yearFrom, 11)) return false;
  return nextYearOf(state, on) >= addMonths(escrow.yearFrom, 12);
}

function isWanted(loan: Loan, { isLast, date, options }: Run): boolean {
  if (statusOf(loan) !== 'open' || isPaidOff(loan)) return false;
  if (isLast) return isYearOver(loan, date);
  return loan.file.escrow?.bills.some((bill) => isChosen(bill, options)) ?? false;
}

function figuresOf({ projection, ...analysis }: loans.Analysis): Result['figures'] {
  const { payment, oldEscrow, escrow, totalPayment } = analysis;
  const amounts = {
    ...{ payment, oldEscrow, escrow, totalPayment },
    ...(projection && { shortage: projection.shortage, surplus: projection.surplus }),
  };
  return Object.fromEntries(
    Object.entries(amounts).map(([name, each]) => [name, formatCents(each)]),
  );
}

async function analyze(
  work: Work,
  desk: Desk,
  { loan: seen, item }: Task,
  { balance, isSplit }: { balance: Cents | undefined; isSplit: boolean },
): Promise<Result> {
  const [{ run }, loan] = [work, desk.loan(seen.id)];
  const link = linkOf(loan);
  if (link && link.escrow.statementId !== item) return passedOver('already_made');
  if (!link || balance === undefined || !isWanted(loan, run)) return passedOver('no_escrow');
  // A payment has come since the balance was read.
  if (loan.state.totals.escrow !== seen.state.totals.escrow) return passedOver('account_in_use');

  const moment = momentOf(work, desk, balance);
  // The close leaves an unpaid bill to be paid, however old it is.
  const bills = link.escrow.bills.map((bill) =>
    !run.isLast && isChosen(bill, run.options) ? broughtInto(moment.on, bill) : bill,
  );
  const terms = { ...link.escrow, bills };
  const analysis = analysisOf(loan.state, terms, moment);
  const applies = run.isLast || run.options.apply === true;
  if (applies) await beginYear(moment, loan, { share: link.share, terms });
  const after = desk.loan(loan.id);
  const figures = {
    ...figuresOf(analysis),
    ...(after.details.automaticTransfer && { transfer: formatCents(transferAmountOf(after)) }),
    ...(isSplit && analysis.escrow !== analysis.oldEscrow && { review: 'split' }),
  };
  return { ...passedOver(applies ? 'applied' : 'reported'), donor: link.share, figures };
}

export const ESCROW_ANALYSIS: LoanJob = {
  isDue,

  candidates: ({ isLast, date }) =>
    isLast
      ? sql`${IS_LINKED} and file -> 'escrow' ->> 'yearFrom' <= ${addMonths(date, -11)}`
      : IS_LINKED,

  itemsOf: (loan, run) =>
    isWanted(loan, run) ? [{ item: loan.file.escrow?.statementId ?? '', rank: '' }] : [],

  async work(work) {
    const { platform, context, run, tasks } = work;
    const shareOf = await readShares(
      platform,
      tasks.map(({ loan }) => loan.member),
      context,
    );
    const split = await platform.db.read(context, (tx) =>
      tx.query<{ loanId: string }>(sql`
        select distinct loan_id from postings where loan_id = any (${tasks.map(({ loan }) => loan.id)})
          and code = any (${SPLIT_CODES}) and business_date >= ${addMonths(run.businessDate, -3)}`),
    );

    return async (desk) => {
      const results: Result[] = [];
      for (const task of tasks) {
        const link = linkOf(task.loan);
        const balance = link && shareOf(link.share)?.balance;
        const isSplit = split.some(({ loanId }) => loanId === task.loan.id);
        results.push(await analyze(work, desk, task, { balance, isSplit }));
      }
      return results;
    };
  },
};
