/** Which share may be a loan's escrow, and on what terms. */
import { formatAccountNumber, type deposits, type loans } from '@estes/contracts';
import type { Loan } from '../loan/loan.ts';

const SUFFIXES = [
  [2, 4],
  [45, 59],
  [80, 99],
] as const;

/** `others` are the member's loans. */
export function faultOfShare(
  loan: Loan,
  { accountNumber, status, kind, plan }: deposits.AccountView,
  others: readonly Loan[],
): string | undefined {
  const { member, suffix } = accountNumber;
  const taken = others.find(
    (each) => each.id !== loan.id && each.member === member && each.file.escrowSuffix === suffix,
  );
  if (member !== loan.member) return "is not a share of the loan's member";
  if (status !== 'open') return 'is closed';
  if (kind === 'certificate' || plan) return 'is a certificate, an IRA or an HSA';
  if (!SUFFIXES.some(([from, to]) => from <= suffix && suffix <= to)) {
    return 'is not in 02 to 04, 45 to 59 or 80 to 99';
  }
  return taken && `is the escrow of ${formatAccountNumber(taken)}`;
}

type Given = Partial<loans.EscrowTerms>;

/** RESPA covers a loan on a dwelling, unless it is for business (12 CFR 1024.5). */
export function termsOf(
  { state, details, file }: Loan,
  given: Given,
): loans.EscrowTerms | { field: string; message: string } {
  const isCovered = state.dwelling && !details.business;
  const method = given.method ?? file.escrow?.method ?? (isCovered ? 'respa' : 'plain');
  if (isCovered && method === 'plain') {
    return { field: 'method', message: "must be respa on a consumer's dwelling" };
  }
  if (method === 'respa' && given.extraFraction) {
    return { field: 'extraFraction', message: 'is only for the plain method' };
  }
  const { extraFraction = file.escrow?.extraFraction ?? null, bills = [] } = given;
  const cushionMonths = given.cushionMonths ?? file.escrow?.cushionMonths ?? 2;
  return { method, cushionMonths, extraFraction: method === 'plain' ? extraFraction : null, bills };
}
