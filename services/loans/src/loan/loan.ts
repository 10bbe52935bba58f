import {
  formatAccountNumber,
  loans,
  money,
  plainDate,
  Refusal,
  sparse,
  type AccountNumber,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { z } from 'zod';
import { escrow } from '../escrow/record.ts';
import type { State } from '../state/state.ts';

/** What Estes itself records about a loan, and which no recomputation touches. */
export const file = z.object({
  originallyOpenedOn: plainDate,
  /** The day that it was booked or converted. Nothing may be dated earlier. */
  since: plainDate,
  openedBy: z.string(),
  originalOfficer: z.string().nullable(),
  apr: z.string(),
  paydayAlternative: z.boolean(),
  received: loans.crossed,
  dealerFee: z
    .object({ amount: money, unexpensed: money, months: z.int(), monthsGone: z.int() })
    .nullable(),
  /** The latest due date whose transfer was made or skipped. */
  transferredFor: plainDate.nullable(),
  /** What scheduled transfers lacked, and has not been made up. */
  missed: money,
  escrowSuffix: z.int().nullable(),
  escrow: escrow.nullable(),
  cover: loans.cover.nullable(),
  /** The latest month of premiums: the balance that they are on, and those that have been billed. */
  premiums: z.object({ month: z.string(), balance: money, billed: z.array(loans.risk) }).nullable(),
  purged: z.boolean(),
});
export type File = Readonly<z.output<typeof file>>;

export interface Loan extends AccountNumber {
  readonly id: string;
  readonly product: string;
  readonly controlAccount: loans.ControlAccount;
  readonly state: State;
  readonly details: loans.Details;
  readonly file: File;
  readonly accrued: Cents;
  readonly servicedOn: PlainDate | null;
  readonly lastStep: number;
  readonly lastPosting: number;
}

export const DEFAULT_DETAILS: loans.Details = {
  ...{ nickname: null, actionCode: null, reference: null, locked: false, hidden: false },
  ...{ selfServiceTransfers: 'allowed', class: 'closed_end', securityCode: 1, securityText: null },
  ...{ purposeCode: null, purposeText: null, officer: null, collector: null, dealer: null },
  ...{ participation: null, approval: {}, business: null, mortgage: null, military: null },
  ...{ lossAllowance: 0n, automaticTransfer: null, transfersToSkip: 0, monthlyCap: null },
  ...{ collectsFromShares: true, lateFeePlan: 'standard', ratePlan: null, riskOffset: '0' },
  ...{ paymentNotice: 'none', delinquencyNotices: true, bureauReporting: 'include' },
  ...{ zeroPaymentMonths: 0, grade: 'acceptable', insider: null, legalAction: null },
  ...{ bankruptcy: null, modification: null },
};

export const DETAILS = sparse(loans.details, DEFAULT_DETAILS);

export const numberOf = ({ member, suffix }: AccountNumber): AccountNumber => ({ member, suffix });

export function statusOf({ state, file }: Pick<Loan, 'state' | 'file'>): loans.Status {
  if (file.purged) return 'purged';
  if (state.closedOn) return 'closed';
  return state.chargeOff ? 'charged_off' : 'open';
}

export const noSuchLoan = (number: AccountNumber): Refusal =>
  new Refusal('account_not_found', `There is no loan ${formatAccountNumber(number)}.`);

export const refusing = (code: Refusal['code'], loan: AccountNumber, why: string): Refusal =>
  new Refusal(code, `${formatAccountNumber(loan)} ${why}.`);
