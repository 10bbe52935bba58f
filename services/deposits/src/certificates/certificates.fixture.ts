import { systemContext } from '@estes/contracts';
import { balanceOf } from '../accounts/account.ts';
import { dayOf, gateOver, through } from '../gate/sheet.fixture.ts';
import { USUAL_PRODUCTS, USUAL_PROFILE } from '../products/products.ts';
import { issued } from './certificate.ts';
import { CERTIFICATES } from './close-step.ts';
import { USUAL_INSTRUCTIONS } from './converted.ts';
import { earningFrom } from './interest.ts';

export const STAFF = through('staff');

export const productsWith = (profile = {}) =>
  USUAL_PRODUCTS.map((product) => ({
    ...{ ...product, offered: true },
    certificate: product.certificate && { ...USUAL_PROFILE, rate: '4.00', ...profile },
  }));

/** An account of one of the usual products, for `gateOver`. */
export function holding(code, suffix, booked = 0n, fields = {}) {
  const { kind, plan, controlAccount } = USUAL_PRODUCTS.find((each) => each.code === code);
  return { product: code, kind, plan, controlAccount, suffix, booked, ...fields };
}

/** 10,000.00 at 4% for twelve months, at suffix 80. */
export function certificateOf({ product = 'certificate', terms, ...changes } = {}) {
  const { issuedOn = '2027-03-01', originalAmount = 10_000_00n } = changes;
  const certificate = issued(
    { ...USUAL_PROFILE, rate: '4.00', ...changes },
    { ...USUAL_INSTRUCTIONS, number: '1', issuedOn, originalAmount },
  );
  const activity = { earning: earningFrom(issuedOn) };
  return holding(product, 80, originalAmount, { terms: { ...terms, certificate }, activity });
}

/** One member's accounts, carried from day to day. */
export function branchWith(
  accounts,
  { on = '2027-03-01', products = productsWith(), ...day } = {},
) {
  const open = (held, date) => gateOver(held, dayOf({ ...day, date, postingDate: date }));
  let gate = open(accounts, on);
  const branch = {
    products,
    pass: (rule, context = STAFF) => gate.pass(rule, context),
    lines: () => gate.lines(),
    entries: () => gate.sheet.changes.entries,
    account: (suffix) => gate.sheet.membership(1001).accounts.find((it) => it.suffix === suffix),
    balance: (suffix) => balanceOf(branch.account(suffix)),
    terms: (suffix = 80) => branch.account(suffix).terms.certificate,
    /** Runs the step of the close that leads to that date, and gives its line of the report. */
    reach(next) {
      gate = open(gate.sheet.membership(1001).accounts, next);
      const context = systemContext('test');
      const account = branch.account(80);
      const [{ decide }] = CERTIFICATES.tasksFor(account.terms);
      const closing = { facts: gate.sheet, context, next, products: branch.products };
      const { effects, line } = decide(account, closing);
      for (const effect of effects) gate.sheet.apply(effect, context);
      return line;
    },
  };
  return branch;
}
