/** A loan in mid-life, from a row of an import. */
import {
  addMonths,
  conversion,
  dateParts,
  formatCents,
  isRefusal,
  loans,
  millionths,
  type deposits,
  type PlainDate,
} from '@estes/contracts';
import type { Lender } from '../booking/application.ts';
import { newFile, openingOf, type Note } from '../booking/note.ts';
import { detailsOf, faultInDetails } from '../booking/particulars.ts';
import { indexOf } from '../close/variable-rate.ts';
import { dueBefore, dueDate, PERIODS_A_YEAR, type Calendar } from '../dues/calendar.ts';
import type { Dues } from '../dues/dues.ts';
import { productCoded } from '../settings/products.ts';
import type { State } from '../state/state.ts';
import { ceilingOn } from '../terms/ceilings.ts';
import { newState } from '../terms/origination.ts';
import { faultOfRule } from '../terms/repayment.ts';

export type Row = conversion.Row<typeof conversion.loans>;
type Remark = Omit<conversion.Finding, 'line'>;

const MAX_YEARS = 50;

function duesOf(row: Row, frequency: loans.Frequency): Dues {
  const { nextDueOn, firstDueOn = nextDueOn, payment, partPaid = 0n } = row;
  const original: Calendar = { firstDueOn, frequency, seasonalSkip: null };
  const passed = dueBefore(original, nextDueOn);
  const isAmong = frequency !== 'single' && dueDate(original, passed) === nextDueOn;
  const calendar = isAmong
    ? { ...original, passed }
    : { ...original, firstDueOn: nextDueOn, passed: 0 };
  return { ...calendar, deferred: 0, billed: [], payment, paidToDate: partPaid, feesTaken: 0n };
}

function faultOf(row: Row, product: loans.Product, today: PlainDate): Remark | undefined {
  const {
    frequency = 'monthly',
    interestMethod = product.interestMethod,
    nextDueOn,
    openedOn,
  } = row;
  const isLine = product.structure === 'line';
  const future = (
    ['openedOn', 'interestPaidTo', 'lastPaymentOn', 'firstDelinquentOn', 'chargedOffOn'] as const
  ).find(
    (field) =>
      (row[field] ?? '') > today &&
      !(field === 'interestPaidTo' && interestMethod === 'monthly_360'),
  );
  const perYear = PERIODS_A_YEAR[frequency];
  const faults: [unknown, string, string][] = [
    [future, future ?? '', `must not be after the business date, ${today}`],
    [nextDueOn < openedOn, 'nextDueOn', 'must not be before the open date'],
    [
      nextDueOn > addMonths(today, 12 * MAX_YEARS),
      'nextDueOn',
      `must be within ${MAX_YEARS} years`,
    ],
    [
      row.firstDueOn && row.firstDueOn > nextDueOn,
      'firstDueOn',
      'must not be after the next due date',
    ],
    [row.maturesOn && row.maturesOn < openedOn, 'maturesOn', 'must not be before the open date'],
    [
      row.interestPaidTo && row.interestPaidTo < addMonths(openedOn, -1),
      'interestPaidTo',
      'must not be before the open date',
    ],
    [
      row.interestPaidTo && row.interestPaidTo > today && row.interestPaidTo > nextDueOn,
      'interestPaidTo',
      'must not be after the next due date',
    ],
    [row.pledge && row.balance === 0n && !isLine, 'pledge', 'must be nothing when the balance is'],
    [(row.payments ?? 0) > perYear * MAX_YEARS, 'payments', `must fall within ${MAX_YEARS} years`],
    [(row.partPaid ?? 0n) >= row.payment, 'partPaid', 'must be less than the payment'],
    [isLine && row.creditLimit === undefined, 'creditLimit', 'is needed for a line of credit'],
    [!isLine && row.creditLimit, 'creditLimit', 'is only for a line of credit'],
    [!isLine && row.expiresOn, 'expiresOn', 'is only for a line of credit'],
    [row.balloon && !row.maturesOn, 'maturesOn', 'is needed for a balloon'],
    [
      interestMethod === 'monthly_360' && (frequency !== 'monthly' || isLine),
      'interestMethod',
      'can be monthly_360 only for monthly installments',
    ],
    [
      row.transferAmount && row.transferSuffix === undefined,
      'transferSuffix',
      'is needed with a transfer amount',
    ],
    [row.balance === 0n && row.accrued, 'accrued', 'must be nothing when the balance is'],
  ];
  const [, field, message] = faults.find(([applies]) => applies) ?? [];
  return field && message ? { field, message } : undefined;
}

function stateOf(row: Row, product: loans.Product, today: PlainDate): State {
  const { rate, balance, accrued = 0n, lateFees = 0n, interestPaidTo, chargedOffOn } = row;
  const frequency =
    row.frequency ?? (product.structure === 'single_payment' ? 'single' : 'monthly');
  const dues = duesOf(row, frequency);
  const method = row.interestMethod ?? product.interestMethod;
  const paidTo =
    interestPaidTo ?? (method === 'monthly_360' ? addMonths(row.nextDueOn, -1) : undefined);
  const original = { ...dues, firstDueOn: row.firstDueOn ?? row.nextDueOn };
  const lastDueOn = row.payments && row.firstDueOn ? dueDate(original, row.payments - 1) : null;
  const expiresOn = row.expiresOn ?? null;
  const isLine = product.structure === 'line';
  const maturesOn = isLine
    ? expiresOn
    : frequency === 'single'
      ? row.nextDueOn
      : (row.maturesOn ?? lastDueOn);
  const debt: loans.Debt = {
    ...{ method, rate, specialRates: [], maturesOn, principal: balance, unfinanced: 0n, lateFees },
    ...{ interestOwing: paidTo ? 0n : accrued, interestFrom: paidTo ?? today },
  };
  const paymentRule = faultOfRule(product.paymentRule, dues, maturesOn !== null)
    ? ({ kind: 'fixed' } as const)
    : product.paymentRule;
  const terms = {
    rate,
    dues,
    maturesOn,
    paymentRule,
    payments: row.payments ?? null,
    balloon: row.balloon === true,
  };
  const state: State = {
    ...newState(debt, terms, { product, today }),
    ...{ openedOn: row.openedOn, originalAmount: row.originalAmount ?? balance },
    originalFirstDueOn: original.firstDueOn,
    line: isLine ? { limit: row.creditLimit ?? 0n, expiresOn } : null,
    pledge: row.pledge ? { amount: row.pledge, declines: 'with_balance' } : null,
    ...{
      lastPaymentOn: row.lastPaymentOn ?? null,
      firstDelinquentOn: row.firstDelinquentOn ?? null,
    },
    keepsDelinquency: row.bankruptcy !== undefined,
  };
  if (!chargedOffOn) return state;
  const chargeOff = {
    on: chargedOffOn,
    reason: 'Before conversion',
    principal: balance,
    interest: accrued,
    lateFees,
    recovered: 0n,
  };
  return { ...state, principal: 0n, interestOwing: 0n, lateFees: 0n, pledge: null, chargeOff };
}

export interface Converted {
  readonly opening: deposits.LoanOpening;
  readonly warnings: Remark[];
}

/** Its rate was agreed under an earlier ceiling, so one above today's is only a warning. */
export function convert(
  row: Row,
  lender: Lender & { id: string; openedBy: string },
): Converted | Remark {
  const { member, suffix, transferSuffix, transferAmount: amount = null } = row;
  const { id, openedBy, today, settings } = lender;
  const product = productCoded(lender.products, row.product);
  if (isRefusal(product)) return { field: 'product', message: conversion.asCause(product.message) };
  const fault = faultOf(row, product, today);
  if (fault) return fault;
  const plain = stateOf(row, product, today);
  const {
    lateFeePlan,
    ratePlan,
    securityCode,
    purposeCode,
    officer,
    nickname,
    bankruptcy: chapter,
  } = row;
  const given: Partial<loans.Details> = {
    ...{ lateFeePlan, ratePlan, securityCode, purposeCode, officer, nickname },
    reference: row.accountNumber,
    bankruptcy: chapter && { chapter, stage: 'filed' },
    automaticTransfer:
      transferSuffix === undefined
        ? undefined
        : { from: { member, suffix: transferSuffix }, amount },
  };
  const unfit = faultInDetails(given, { member, state: plain, settings });
  if (unfit) {
    const [field = '', cause = ''] = unfit.message.split(': ');
    return {
      field: field === 'automaticTransfer' ? 'transferSuffix' : field,
      message: conversion.asCause(cause),
    };
  }

  const details = detailsOf(product, given);
  const index = indexOf(details, settings, today);
  const { year } = dateParts(today);
  const figures = [
    { year, figure: 'interestPaid', amount: row.interestThisYear ?? 0n },
    { year: year - 1, figure: 'interestPaid', amount: row.interestLastYear ?? 0n },
    { year, figure: 'points', amount: row.pointsThisYear ?? 0n },
  ];
  const { code, controlAccount, suffixes, paydayAlternative } = product;
  const apr = formatCents(loans.halfUp(millionths(row.rate), 100n));
  const file = newFile({
    since: today,
    openedBy,
    originalOfficer: details.officer,
    apr,
    paydayAlternative,
  });
  const note: Note = {
    ...{ id, product: code, controlAccount, details },
    state: { ...plain, index: index ? { rate: index.rate, on: today } : null },
    file: { ...file, originallyOpenedOn: row.openedOn },
    papers: { disclosure: null, collateral: [], originalLoanToValue: null },
    converted: {
      accrued: row.chargedOffOn ? 0n : (row.accrued ?? 0n),
      figures: figures.filter((each) => each.amount > 0n),
    },
  };
  const ceiling = ceilingOn({ settings, paydayAlternative, military: false }, today);
  const isHigh = millionths(row.rate) > millionths(ceiling);
  const warnings = isHigh
    ? [{ field: 'rate', message: `is over today's ceiling of ${ceiling}%` }]
    : [];
  return { opening: openingOf(note, { member, suffix, suffixes }), warnings };
}
