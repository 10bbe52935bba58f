/** An escrow begins, changes its payment and ends with a statement. */
import { addDays, addMonths, loans } from '@estes/contracts';
import type { AccountNumber, Cents, EventData, PlainDate } from '@estes/contracts';
import { newId } from '@estes/infra';
import { z } from 'zod';
import type { Desk } from '../desk/desk.ts';
import type { Voucher } from '../desk/voucher.ts';
import { numberOf, type Loan } from '../loan/loan.ts';
import { analysisOf } from './analysis.ts';
import type { Escrow } from './record.ts';

export interface Linked {
  readonly share: AccountNumber;
  readonly escrow: Escrow;
}

export interface Moment {
  readonly desk: Desk;
  readonly settings: loans.Settings;
  readonly voucher: Voucher;
  readonly on: PlainDate;
  /** The share's. */
  readonly balance: Cents;
}

/** 12 CFR 1024.17(g)(1), (i) and (i)(4) */
const DAYS_TO_SEND = { initial: 45, annual: 30, short_year: 60, final: 60 };

export function linkOf({ member, file }: Loan): Linked | undefined {
  const { escrow, escrowSuffix: suffix } = file;
  return escrow && suffix !== null ? { escrow, share: { member, suffix } } : undefined;
}

export function reviseEscrow(desk: Desk, id: string, how: (now: Escrow) => Partial<Escrow>): void {
  desk.revise(id, ({ file }) => ({
    file: { ...file, escrow: file.escrow && { ...file.escrow, ...how(file.escrow) } },
  }));
}

type About = Pick<EventData<typeof loans.escrowChanged>, 'id' | 'accountNumber' | 'share' | 'on'>;

export const aboutOf = (loan: Loan, share: AccountNumber, on: PlainDate): About => ({
  ...{ id: loan.id, accountNumber: numberOf(loan), share, on },
});

export const newEscrow = (
  { state }: Loan,
  terms: loans.EscrowTerms,
  { on, balance, yearFrom }: { on: PlainDate; balance: Cents; yearFrom: PlainDate },
): Escrow => ({
  ...{ ...terms, statementId: newId(), yearFrom, refundDue: 0n, noticed: {} },
  period: {
    ...{ from: on, openingBalance: balance, takenBefore: state.totals.escrow },
    ...{ taxes: 0n, insurance: 0n, refunded: 0n },
  },
});

function historyOf({ state, file }: Loan, closingBalance: Cents): loans.EscrowStatement['history'] {
  if (!file.escrow) return null;
  const { takenBefore, ...period } = file.escrow.period;
  const paidIn = state.totals.escrow - takenBefore;
  const paidOut = period.taxes + period.insurance + period.refunded;
  const other = closingBalance - (period.openingBalance + paidIn - paidOut);
  return { ...period, paidIn, other, closingBalance };
}

async function issuing(
  { desk, voucher, on, balance }: Moment,
  loan: Loan,
  made: Pick<loans.EscrowStatement, 'id' | 'kind' | 'share' | 'bills' | 'analysis'>,
): Promise<loans.EscrowStatement> {
  const { kind, share } = made;
  const [oldEscrow, escrow] = [loan.state.escrowPayment, made.analysis?.escrow ?? 0n];
  const sendBy = addDays(on, DAYS_TO_SEND[kind]);
  const statement = { ...made, on, sendBy, history: historyOf(loan, balance) };
  if (escrow !== oldEscrow || kind === 'final') {
    const changes = { escrowPayment: escrow, ...(kind === 'final' && { escrowOwed: 0n }) };
    await desk.act(loan.id, { kind: 'amend', on: voucher.businessDate, changes }, voucher);
  }
  desk.onSave((tx) => {
    const [about, { payment }] = [aboutOf(loan, share, on), loan.state.dues];
    const figures = z.encode(loans.escrowStatement, statement);
    tx.insert('escrow_statements', [{ loanId: loan.id, id: statement.id, figures }]);
    tx.emit(loans.escrowStatementMade, { ...about, statementId: statement.id, kind, sendBy });
    if (escrow === oldEscrow || loan.state.principal === 0n) return;
    const totalPayment = payment + escrow;
    tx.emit(loans.escrowChanged, { ...about, payment, oldEscrow, escrow, totalPayment });
  });
  return statement;
}

/** Works the escrow out, changes the payment, and begins a year. */
export function beginYear(
  moment: Moment,
  loan: Loan,
  { share, terms }: { share: AccountNumber; terms: loans.EscrowTerms },
): Promise<loans.EscrowStatement> {
  const analysis = analysisOf(loan.state, terms, moment);
  const { yearFrom, projection } = analysis;
  const earlier = loan.file.escrow;
  const escrow = {
    ...newEscrow(loan, terms, { ...moment, yearFrom }),
    refundDue: projection?.handling === 'refunded' ? projection.surplus : 0n,
    noticed: earlier?.noticed ?? {},
  };
  moment.desk.revise(loan.id, ({ file }) => ({
    file: { ...file, escrow, escrowSuffix: share.suffix },
  }));
  const isWhole = earlier && yearFrom >= addMonths(earlier.yearFrom, 12);
  const kind = earlier ? (isWhole ? 'annual' : 'short_year') : 'initial';
  return issuing(moment, loan, {
    id: escrow.statementId,
    kind,
    share,
    bills: terms.bills,
    analysis,
  });
}

export function unlink(moment: Moment, loan: Loan, link: Linked): Promise<loans.EscrowStatement> {
  moment.desk.revise(loan.id, ({ file }) => ({
    file: { ...file, escrow: null, escrowSuffix: null },
  }));
  const { share, escrow } = link;
  return issuing(moment, loan, {
    id: newId(),
    kind: 'final',
    share,
    bills: escrow.bills,
    analysis: null,
  });
}
