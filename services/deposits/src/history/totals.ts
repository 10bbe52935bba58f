/** Counters and low balances are worked out from postings, so they can never disagree with them. */
import {
  addMonths,
  deposits,
  maxCents,
  minCents,
  onDayOfMonth,
  sumCents,
  type Cents,
  type Output,
  type PlainDate,
} from '@estes/contracts';

export interface Posted {
  readonly id: string;
  readonly businessDate: PlainDate;
  readonly code: number;
  readonly purpose: deposits.Purpose;
  /** Positive into the account. */
  readonly amount: Cents;
  readonly reverses: string | null;
  /** How many checks it deposited. */
  readonly checks: number;
}

export const startOfMonth = (date: PlainDate): PlainDate => onDayOfMonth(date, 1);

const monthsIntoYear = (date: PlainDate): number => Number(date.slice(5, 7)) - 1;

export const startOfQuarter = (date: PlainDate): PlainDate =>
  addMonths(startOfMonth(date), -(monthsIntoYear(date) % 3));

const startOfYear = (date: PlainDate): PlainDate =>
  addMonths(startOfMonth(date), -monthsIntoYear(date));

/** The earliest business date that the totals depend on. */
export const startOfPriorYear = (date: PlainDate): PlainDate => addMonths(startOfYear(date), -12);

/** Penalties and the tax that is withheld. */
const TAKEN = new Set([237, 257, 267, 277]);

/**
 * Each posting less its reversals, so that they lower the period that it raised. A reversal that
 * names no original, as a card's refund of its fee does not, counts against its own period.
 */
function standing(postings: readonly Posted[]): (Posted & { count: number })[] {
  const undone = new Map<string, Cents>();
  for (const { reverses, amount } of postings) {
    if (reverses) undone.set(reverses, (undone.get(reverses) ?? 0n) + amount);
  }
  return postings.flatMap((each) => {
    const amount = each.amount + (undone.get(each.id) ?? 0n);
    if (each.reverses || amount === 0n) return [];
    const count = deposits.isReversal(each.code) ? -1 : 1;
    return [{ ...each, amount, code: each.code % 1000, count }];
  });
}

function countersOf(postings: ReturnType<typeof standing>): deposits.Counters {
  const count = (fits: (posted: Posted) => boolean): number =>
    Math.max(
      0,
      postings.reduce((sum, each) => sum + (fits(each) ? each.count : 0), 0),
    );
  const countOf = (code: number): number => count((each) => each.code === code);
  const charged = (code: number): Cents =>
    maxCents(
      0n,
      sumCents(postings, (each) => (each.code === code ? -each.amount : 0n)),
    );
  return {
    withdrawals: count(({ code }) => code >= 200 && !deposits.isFee(code) && !TAKEN.has(code)),
    counterWithdrawals:
      countOf(201) + count(({ code, purpose }) => code === 280 && purpose === 'visit'),
    checksIssued: countOf(202),
    phoneTransfers: countOf(206),
    drafts: countOf(280),
    pinWithdrawals: countOf(282),
    checksDeposited: postings.reduce((sum, { checks }) => sum + checks, 0),
    paidItems: countOf(241),
    paidItemFees: charged(241),
    returnedItems: countOf(176),
    returnedItemFees: charged(225),
  };
}

interface Span {
  /** The balance before the first of the postings. */
  readonly opening: Cents;
  readonly openedOn: PlainDate;
  readonly through: PlainDate;
}

/** Oldest first. A month begins at its opening balance, and follows every posting but reversals. */
function lowsOf(postings: readonly Posted[], { opening, openedOn, through }: Span) {
  const lows: { month: string; low: Cents }[] = [];
  let [balance, next] = [opening, 0];
  for (let start = startOfPriorYear(through); start <= through; start = addMonths(start, 1)) {
    const month = start.slice(0, 7);
    // The nothing that an account holds before its first deposit is no low balance.
    let low = start <= openedOn && balance === 0n ? undefined : balance;
    for (
      let each = postings[next];
      each && each.businessDate.slice(0, 7) <= month;
      each = postings[++next]
    ) {
      balance += each.amount;
      if (!deposits.isReversal(each.code)) low = minCents(low ?? balance, balance);
    }
    if (month >= openedOn.slice(0, 7)) lows.push({ month, low: low ?? 0n });
  }
  return lows;
}

/** Of the postings since the start of the prior year, in their order. */
export function totalsOf(
  postings: readonly Posted[],
  span: Span,
): Output<typeof deposits.getAccountTotals> {
  const { through } = span;
  const counted = standing(postings);
  const since = (start: PlainDate): deposits.Counters =>
    countersOf(counted.filter(({ businessDate }) => businessDate >= start));
  const newYear = startOfYear(through);
  const [current, ...earlier] = lowsOf(postings, span).reverse();
  return {
    through,
    month: since(startOfMonth(through)),
    quarter: since(startOfQuarter(through)),
    year: since(newYear),
    priorYear: countersOf(counted.filter(({ businessDate }) => businessDate < newYear)),
    lowBalance: current?.low ?? 0n,
    monthlyLows: earlier.slice(0, 12).map(({ month, low }) => ({ month, low: maxCents(0n, low) })),
  };
}
