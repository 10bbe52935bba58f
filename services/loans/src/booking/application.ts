/** From a request to book a loan, to what the gate is asked to do. */
import {
  daysBetween,
  isRefusal,
  type deposits,
  type loans,
  type Input,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import { gradeOf } from '../borrowers/borrower.ts';
import { indexOf } from '../close/variable-rate.ts';
import { loanToValue } from '../collateral/loan-to-value.ts';
import { isBankrupt } from '../loan/classification.ts';
import { productCoded } from '../settings/products.ts';
import { impossible } from '../terms/apr.ts';
import { originate, type Origination } from '../terms/origination.ts';
import { newFile, openingOf } from './note.ts';
import { detailsIn, detailsOf, faultInDetails, stamped } from './particulars.ts';

export interface Lender {
  readonly products: readonly loans.Product[];
  readonly settings: loans.Settings;
  readonly today: PlainDate;
}

/** A dealer's fee on a loan with no maturity is expensed over five years. */
const OPEN_END_MONTHS = 60;

/** A line whose limit is not given takes the amount for it, and advances that only if `drawn`. */
export function priced(
  offer: loans.Offer & { military?: loans.Details['military'] },
  { products, settings, today }: Lender,
  { drawn }: { drawn: boolean },
): (Origination & { product: loans.Product }) | Refusal {
  const product = productCoded(
    products.filter(({ offered }) => offered),
    offer.product,
  );
  if (isRefusal(product)) return product;
  const { amount, creditLimit } = offer;
  const isLimit = product.structure === 'line' && !creditLimit;
  const asked = isLimit
    ? { ...offer, creditLimit: amount, amount: drawn ? amount : undefined }
    : offer;
  const made = originate(asked, {
    product,
    settings,
    today,
    military: offer.military?.covered === true,
  });
  return isRefusal(made) ? made : { ...made, product };
}

/** A loan keeps the score and the grade that it was approved with. */
function approvalOf(
  given: loans.Details['approval'],
  { creditReport }: loans.Borrower,
  settings: loans.Settings,
): loans.Details['approval'] {
  const score = given.score ?? creditReport?.score;
  const bankruptcyScore = given.bankruptcyScore ?? creditReport?.bankruptcyScore;
  const grade = given.grade ?? gradeOf(score, settings) ?? undefined;
  return { ...given, score, bankruptcyScore, grade };
}

export function applyFor(
  request: Input<typeof loans.bookLoan>,
  lender: Lender & { borrower: loans.Borrower; id: string; openedBy: string },
): { order: Input<typeof deposits.openLoan>; made: Origination } | Refusal {
  const { number: member, disburseTo: to, suffix, pledge = null, collateral = [] } = request;
  const { id, openedBy, today, settings } = lender;
  const made = priced(request, lender, { drawn: to !== undefined });
  if (isRefusal(made)) return made;
  const { product, disclosure, proceeds } = made;
  const given = detailsIn(request);
  const fault = faultInDetails(given, { member, state: made.state, settings });
  if (fault) return fault;
  const { paysAhead = made.state.paysAhead } = request;
  if (!paysAhead && made.state.dues.frequency !== 'monthly') {
    return impossible('paysAhead: can be false only for a monthly loan');
  }
  if (to && proceeds === 0n) return impossible('disburseTo: needs an amount to advance');

  const plain = stamped(detailsOf(product, given), today);
  const details = { ...plain, approval: approvalOf(plain.approval, lender.borrower, settings) };
  const index = indexOf(details, settings, today);
  const state = {
    ...{ ...made.state, paysAhead, pledge, keepsDelinquency: isBankrupt(details) },
    index: index ? { rate: index.rate, on: today } : null,
  };
  const { maturesOn, originalAmount, line } = state;
  const months = maturesOn
    ? Math.max(1, Math.round(daysBetween(today, maturesOn) / 30.4375))
    : OPEN_END_MONTHS;
  const { dealerFee: fee } = request;
  const file = {
    ...newFile({
      ...{ since: today, openedBy, originalOfficer: details.officer, apr: disclosure.apr },
      paydayAlternative: product.paydayAlternative,
    }),
    dealerFee: fee ? { amount: fee, unexpensed: fee, months, monthsGone: 0 } : null,
  };
  const requested = details.approval.amountRequested ?? line?.limit ?? originalAmount;
  const papers = {
    disclosure,
    collateral,
    originalLoanToValue: loanToValue(requested, collateral),
  };
  const { code, controlAccount, suffixes } = product;
  const note = { id, product: code, controlAccount, state, details, file, papers };
  const transfer = details.automaticTransfer;
  const amount = transfer?.amount ?? state.dues.payment;
  const donor = transfer ? { from: transfer.from, amount } : undefined;
  const opening = openingOf(note, { member, suffix, suffixes });
  return { order: { ...opening, proceeds, to, donor }, made };
}
