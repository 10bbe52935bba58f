import { formatDollars, type bureau, type Cents } from '@estes/contracts';

/** All that somebody may do. A role has no limits of its own. */
export interface Rights {
  readonly permissions: readonly string[];
  readonly approves: readonly string[];
  readonly limits?: bureau.Limits;
}

export const NO_LIMITS: bureau.Limits = {
  maxWithdrawal: null,
  maxLoanIssue: null,
  ledgerAccounts: null,
};

const outside = (held: readonly string[], wanted: readonly string[]): string[] =>
  wanted.filter((each) => !held.includes(each));

function amountBeyond(what: string, held: Cents | null, wanted: Cents | null): string[] {
  if (held === null || (wanted !== null && wanted <= held)) return [];
  return [`${what} over ${formatDollars(held)}`];
}

function ledgerBeyond(held: string[] | null, wanted: string[] | null): string[] {
  if (held === null) return [];
  if (wanted === null) return ['every ledger account'];
  return outside(held, wanted).map((account) => `ledger account ${account}`);
}

function limitsBeyond(held: bureau.Limits, wanted: bureau.Limits): string[] {
  return [
    ...amountBeyond('withdrawals', held.maxWithdrawal, wanted.maxWithdrawal),
    ...amountBeyond('loan issues', held.maxLoanIssue, wanted.maxLoanIssue),
    ...ledgerBeyond(held.ledgerAccounts, wanted.ledgerAccounts),
  ];
}

/** Names each of the wanted rights that goes beyond those held. */
export function rightsBeyond(held: Rights, wanted: Rights): string[] {
  return [
    ...outside(held.permissions, wanted.permissions).map((each) => `the permission ${each}`),
    ...outside(held.approves, wanted.approves).map((ground) => `approval of ${ground}`),
    ...(wanted.limits ? limitsBeyond(held.limits ?? NO_LIMITS, wanted.limits) : []),
  ];
}
