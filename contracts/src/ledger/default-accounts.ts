import { z } from 'zod';

export const ledgerAccount = z.string().regex(/^\d{6}$/, 'must be six digits');

/** Where the other side of a member's posting goes, by name, in the default chart. */
export const OFFSETS = {
  fee_income: '131000',
  overdraft_fee_income: '131100',
  cash_over_and_short: '360000',
  share_dividends: '380000',
  certificate_dividends: '385000',
  allowance_for_losses: '719000',
  cash_at_bank: '731000',
  checks_in_collection: '732000',
  vault_cash: '739000',
  teller_cash: '739100',
  interbranch: '799000',
  ach_settlement: '801100',
  card_settlement: '801300',
  draft_settlement: '801400',
  official_checks: '801500',
  ach_prefunding: '801700',
  federal_tax_withheld: '840000',
  state_tax_withheld: '840100',
  suspense: '870000',
  blocked_funds: '871000',
} as const;

export type Offset = keyof typeof OFFSETS;
export const offset = z.enum(Object.keys(OFFSETS) as Offset[]);

/** The accounts of the default chart that hold members' balances. */
export const CONTROL_ACCOUNTS = {
  regular_shares: '901000',
  share_drafts: '902000',
  clubs: '903000',
  health_savings: '904000',
  escrow: '905000',
  retirement: '906000',
  certificates: '908000',
} as const;
