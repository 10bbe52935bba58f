import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { isLoanSuffix } from '../values/account-number.ts';
import { text } from '../values/text.ts';
import { interestMethod } from './debt.ts';
import { details, loanClass } from './details.ts';
import { code, paymentRule } from './terms.ts';

/** The accounts of the default chart that hold loans' principal, each with its interest income. */
export const INCOME_ACCOUNTS = { 701000: '111000', 702000: '112000', 704000: '114000' } as const;
export const ACCRUED_INTEREST = '781000';
/** Money between a share and a loan passes through it, and none stays. */
export const CLEARING_ACCOUNT = '798000';

/** These move only with loans. */
export const isControlAccount = (number: string): boolean =>
  number in INCOME_ACCOUNTS || number === ACCRUED_INTEREST || number === CLEARING_ACCOUNT;

export const controlAccount = z.enum(['701000', '702000', '704000']);
export type ControlAccount = z.output<typeof controlAccount>;

const changeable = z.object({
  name: text(40),
  structure: z.enum(['installments', 'single_payment', 'line']),
  class: loanClass,
  suffixes: z
    .array(z.int().refine(isLoanSuffix, 'must be from 05 to 44, 60 to 69, or 75 to 79'))
    .min(1)
    .max(55),
  offered: z.boolean(),
  controlAccount,
  interestMethod,
  paysAhead: z.boolean().describe('Without it, a monthly loan has a payment due every cycle'),
  paymentRule,
  securityCode: details.shape.securityCode,
  lateFeePlan: details.shape.lateFeePlan,
  ratePlan: details.shape.ratePlan,
  dwelling: z.boolean().describe('Secured by a home, so that its premiums earn no interest'),
  paydayAlternative: z.boolean().describe('It has a rate ceiling of its own'),
});

export const product = changeable.extend({ code });
export type Product = Readonly<z.output<typeof product>>;

export const listProducts = command('loans.listProducts', {
  route: { at: 'GET ~/loan-products', summary: 'List loan products', permission: 'accounts.read' },
  input: {},
  output: page(product),
});

export const addProduct = command('loans.addProduct', {
  route: {
    at: 'POST ~/loan-products',
    summary: 'Add a loan product, as a copy of another with changes',
    permission: 'settings.manage',
    creates: true,
    refusals: ['product_exists', 'unknown_product'],
  },
  input: { code, like: code.default('personal'), ...changeable.partial().shape, name: text(40) },
  output: product,
});

export const updateProduct = command('loans.updateProduct', {
  route: {
    at: 'PATCH ~/loan-products/{code}',
    summary: 'Change a loan product. Loans already made keep their terms.',
    permission: 'settings.manage',
    refusals: ['not_found'],
  },
  input: { code, ...changeable.partial().shape },
  output: product,
});
