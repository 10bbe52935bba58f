/** Which yearly totals a posting belongs to. A reversal has its original's, with the other sign. */
import { deposits, ledger, type Cents } from '@estes/contracts';
import {
  CONTRIBUTION_CODES,
  DISTRIBUTION_CODES,
  FEDERAL_WITHHOLDING,
  STATE_WITHHOLDING,
} from '../retirement/codes.ts';

/** Postings that are alike in all that decides their totals. */
export interface TaxLine {
  readonly accountId: string;
  /** Of the effective date. */
  readonly year: number;
  /** Without a reversal's leading 1. */
  readonly code: number;
  readonly purpose: string;
  /** The account's control account at the time, which tells what sort of account it was. */
  readonly controlAccount: string;
  /** On this account, of the entry that it was part of. */
  readonly parentCode: number | null;
  /** The account that earned it, when it is a dividend or withholding that went to another. */
  readonly earnerId: string | null;
  /** Its other side is another of the member's HSAs. */
  readonly betweenHsas: boolean;
  /** Positive into the account. */
  readonly amount: Cents;
}

export interface Count {
  readonly figure: deposits.TaxFigure;
  readonly year: number;
  readonly amount: Cents;
}

const byCode = (prefix: string, codes: Record<string, readonly number[]>) =>
  Object.entries(codes).flatMap(([name, each]) =>
    each.map((code) => [code, deposits.taxFigure.parse(`${prefix}.${name}`)] as const),
  );

const OF_PLANS = new Map<number | null, deposits.TaxFigure>([
  ...byCode('contributions', CONTRIBUTION_CODES),
  ...byCode('distributions', DISTRIBUTION_CODES),
  [FEDERAL_WITHHOLDING, 'federal_withholding'],
  [STATE_WITHHOLDING, 'state_withholding'],
]);

/** Neither the member's money going in, nor the member's spending. */
const UNREPORTED = new Set(['charge_off', 'conversion', 'product_change', 'certificate_transfer']);

/** Interest that staff credit, or take back, by hand. */
const INTEREST_BY_HAND = new Set([117, 127, 217]);

/** A deposited check that bounced, and an item that was sent back. */
const RETURNS = new Set([42, 76]);

function earningsFigure({ code, purpose }: TaxLine): deposits.TaxFigure | undefined {
  if (purpose === 'dividend' || purpose === 'certificate_interest') return 'dividends';
  if (INTEREST_BY_HAND.has(code)) return 'dividends';
  if (code === deposits.codeOf('debit', 'backup_withholding')) return 'backup_withholding';
  return code === deposits.codeOf('debit', 'penalty') ? 'penalties' : undefined;
}

/** An HSA also takes cards, ACH, drafts and transfers, which carry no code of its own. */
function ordinaryFigure({ code, purpose, betweenHsas }: TaxLine): deposits.TaxFigure | undefined {
  if (
    UNREPORTED.has(purpose) ||
    deposits.isFee(code) ||
    deposits.catalogued(code)?.family === 'earnings'
  )
    return undefined;
  const isCredit = code < 200;
  if (betweenHsas) return isCredit ? 'contributions.internal' : 'distributions.internal';
  if (RETURNS.has(code % 100)) return isCredit ? 'distributions.normal' : 'contributions.regular';
  // A merchant's refund undoes a distribution, and uses none of the member's limit.
  return isCredit && !purpose.startsWith('card_')
    ? 'contributions.regular'
    : 'distributions.normal';
}

function planFigures(line: TaxLine): (deposits.TaxFigure | undefined)[] {
  const coded = OF_PLANS.get(line.code);
  // What is withheld is also part of the gross distribution.
  if (coded?.endsWith('withholding')) return [coded, OF_PLANS.get(line.parentCode)];
  const isHsa = line.controlAccount === ledger.CONTROL_ACCOUNTS.health_savings;
  return [coded ?? (isHsa ? ordinaryFigure(line) : undefined)];
}

/** `controlAccount` is the account's now. What it took under another plan no longer counts. */
export function countsOf(line: TaxLine, controlAccount: string | undefined): Count[] {
  const earnings = earningsFigure(line);
  const figures =
    earnings || line.controlAccount !== controlAccount ? [earnings] : planFigures(line);
  return figures.flatMap((figure) => {
    if (!figure) return [];
    const inward = figure === 'dividends' || figure.startsWith('contributions');
    const year = figure === 'contributions.following_year' ? line.year - 1 : line.year;
    return { figure, year, amount: inward ? line.amount : -line.amount };
  });
}
