/** Certificates, and what accounts had earned and counted before they came to Estes. */
import { z } from 'zod';
import { certificateTerms } from '../deposits/certificate-terms.ts';
import { taxFigure } from '../deposits/tax-figures.ts';
import * as cells from '../tabular/index.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { accounts } from './accounts.ts';
import { accountColumn } from './former-numbers.ts';
import { kind } from './kind.ts';

const { choice, date, dollars, identifier, optional, required, whole } = cells;
const terms = certificateTerms.shape;

export const certificates = kind('deposits.importCertificates', {
  summary: "Share certificates. A term that is not given is as the product's profile has it.",
  finds: 'member',
  keeps: ['account'],
  columns: {
    ...accounts.columns,
    product: { ...accounts.columns.product, about: '' },
    balance: required(['balance', 'current balance'], dollars(amount)),
    number: required(['certificate number'], identifier(terms.number)),
    rate: required(
      ['rate', 'dividend rate', 'interest rate'],
      cells.percent(terms.rate, 4),
      '4.25 or 4.25%',
    ),
    issuedOn: required(['issue date', 'renewal date'], date, 'When this term began'),
    maturesOn: required(['maturity date'], date),
    accrued: required(
      ['accrued interest', 'accrued dividends'],
      dollars(amountOrZero),
      'Earned before the business date, and not yet paid',
    ),
    originalAmount: optional(['original amount'], dollars(amount), 'The balance by default'),
    months: optional(
      ['term months', 'term in months'],
      whole(z.int().min(1, 'must be 1 to 240').max(240, 'must be 1 to 240')),
    ),
    frequency: optional(['frequency'], choice(terms.frequency)),
    interestTo: optional(['interest to'], choice(terms.interestTo.exclude(['account']))),
    atMaturity: optional(
      ['at maturity'],
      choice(terms.atMaturity.exclude(['to_interest_account'])),
    ),
  },
  amount: (row) => row.balance,
});

export const accruals = kind('deposits.importAccruals', {
  summary: 'Dividends that shares have earned and not been paid',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    amount: required(['accrued dividends', 'accrued', 'amount'], dollars(amountOrZero)),
    through: optional(
      ['accrued through', 'through'],
      date,
      'The last day that it covers: by default the one before the business date',
    ),
  },
  amount: (row) => row.amount,
});

export const taxFigures = kind('deposits.importTaxFigures', {
  summary: "Year-to-date tax figures: a row for each of an account's figures for a year",
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    year: required(['year', 'tax year'], whole(z.int())),
    figure: required(['figure'], choice(taxFigure)),
    amount: required(['amount'], dollars(amountOrZero)),
  },
  amount: (row) => row.amount,
});
