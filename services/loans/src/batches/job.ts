import {
  addMonths,
  onDayOfMonth,
  type Context,
  type loans,
  type PlainDate,
} from '@estes/contracts';
import type { Platform, Sql } from '@estes/infra';
import type { Desk } from '../desk/desk.ts';
import type { Loan } from '../loan/loan.ts';

export interface Period {
  readonly date: PlainDate;
  /** The last of the closed days that follow it, or the date itself. */
  readonly through: PlainDate;
}

export interface Run extends Period {
  readonly batchId: string;
  readonly options: loans.RunOptions;
  readonly settings: loans.Settings;
  /** The date that its postings take. */
  readonly businessDate: PlainDate;
  /** The close is posting it, directly on the business date. */
  readonly closing: boolean;
  /** The close made it, so no other run will follow for its dates. */
  readonly isLast: boolean;
}

export interface Task {
  /** The same however often it is tried, and good as the id of its entry. */
  readonly id: string;
  readonly loan: Loan;
  readonly item: string;
}

export type Result = Omit<loans.BatchLine, 'accountNumber' | 'item'>;

export interface Work {
  readonly platform: Platform;
  readonly context: Context;
  readonly run: Run;
  readonly tasks: readonly Task[];
  /** Nothing may be posted. */
  readonly trial: boolean;
}

export interface LoanJob {
  isDue(settings: loans.Settings, period: Period): boolean;
  /** Its candidates may be closed loans too. */
  readonly takesClosed?: true;
  /** A condition on `loans` that finds at least those with a line. */
  candidates(run: Run): Sql;
  /** A loan's lines. They are worked in order of `rank`, and then of account number. */
  itemsOf(loan: Loan, run: Run): { item: string; rank: string }[];
  /**
   * Works a chunk of lines out afresh, and moves what passes through the gate. It may be repeated.
   * What it gives is then run once, with the loans locked, in the transaction that marks the lines
   * posted, and that gives a result for each. In a trial the desk is not saved.
   */
  work(work: Work): Promise<(desk: Desk) => Promise<Result[]> | Result[]>;
}

/** The date in the period that is that day of its month, if there is one. */
export function dayIn(day: number, { date, through }: Period): PlainDate | undefined {
  const days = [date, addMonths(date, 1)].map((month) => onDayOfMonth(month, day));
  return days.find((each) => date <= each && each <= through);
}
