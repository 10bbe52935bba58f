import { deposits, isRefusal, lacking, type Input, type Refusal } from '@estes/contracts';
import { deductionsFrom } from '../balances/available.ts';
import { profileOf, stageOn } from '../certificates/certificate.ts';
import { issue } from '../certificates/issuing.ts';
import { creditInterest } from '../certificates/paying.ts';
import type { Facts, Rule } from '../gate/rule.ts';
import { treatmentOf } from '../retirement/plans.ts';
import { DEFAULT_TERMS, findOpenAccount, PRIMARY_SHARE } from './account.ts';
import { isDormant } from './activity.ts';
import { inUse } from './closing.ts';
import { notEligible } from './maintenance.ts';
import { offeredProduct } from './opening.ts';
import { Passbook, unsupervised } from './passbook.ts';
import { viewOf } from './view.ts';

const FIXED_SUFFIXES = [0, 1, 70, 71, 72, 73, 74];

const familyOf = ({ kind, plan }: Pick<deposits.Product, 'kind' | 'plan'>): string =>
  `${treatmentOf(plan)} ${kind === 'certificate' ? kind : 'share'}`;

function reasonToStay(
  { account, facts, balance }: Passbook,
  to: deposits.Product,
): Refusal | undefined {
  const { day, settings } = facts;
  if (FIXED_SUFFIXES.includes(account.suffix)) return notEligible(account, 'change its product');
  if (account.terms.lock !== 'none') return notEligible(account, 'change while it is locked');
  if (to.controlAccount !== account.controlAccount) {
    // An entry in the journal names the old control account, and would be booked to it.
    if (day.mode !== 'online') return inUse(account, 'may have entries yet to be booked');
    if (balance < 0n) return inUse(account, 'is overdrawn');
  }
  if (familyOf(account) === familyOf(to)) return undefined;
  if (isDormant(account.activity, day.postingDate, settings.controls.dormantAfterMonths)) {
    return notEligible(account, 'become another kind of account while it is dormant');
  }
  const { cardHolds } = deductionsFrom(account, facts);
  return cardHolds > 0n ? inUse(account, 'has card holds that are yet to settle') : undefined;
}

/** A change of product could otherwise get round a penalty or a tax form. */
function unauthorized(
  { account, facts, context }: Passbook,
  to: deposits.Product,
): Refusal | undefined {
  if ([account, to].every((each) => familyOf(each) === 'taxable share')) return undefined;
  const { certificate } = account.terms;
  const hsaCoverage = [account, to].every(({ plan }) => treatmentOf(plan) === 'hsa');
  const endsTerm =
    certificate &&
    familyOf(account) !== familyOf(to) &&
    stageOn(facts.day.postingDate, certificate) === 'running';
  return (
    lacking(context, 'certificates_iras.manage') ??
    (account.plan !== to.plan && !hsaCoverage
      ? unsupervised(context, 'retirement', "This changes the account's tax plan.")
      : undefined) ??
    (endsTerm
      ? unsupervised(context, 'certificate', 'This ends the certificate without a penalty.')
      : undefined)
  );
}

/** The balance follows the account to its new control account, so that the books still prove. */
function reclassify(
  book: Passbook,
  { code: product, name, kind, plan, controlAccount }: deposits.Product,
): void {
  const amount = controlAccount === book.account.controlAccount ? 0n : book.balance;
  const line = {
    amount,
    other: 'suspense',
    purpose: 'product_change',
    description: `Changed to ${name}`,
  } as const;
  book.debit({ ...line, code: deposits.codeOf('debit', 'journal_voucher') });
  book.amend({ product, kind, plan, controlAccount });
  book.credit({ ...line, code: deposits.codeOf('credit', 'journal_voucher') });
}

function changeFamily(book: Passbook, to: deposits.Product): Refusal | undefined {
  if (book.account.terms.certificate) creditInterest(book, book.facts.day.postingDate);
  const { sweep, monthlyTransfers, dividendsTo, certificate } = DEFAULT_TERMS;
  book.earn(undefined);
  book.amend({
    terms: { ...book.account.terms, sweep, monthlyTransfers, dividendsTo, certificate },
  });
  reclassify(book, to);
  return to.kind === 'certificate'
    ? issue(book, profileOf(to), { amount: book.balance })
    : undefined;
}

export function changingProduct(
  { account: number, product: code }: Input<typeof deposits.changeProduct>,
  products: readonly deposits.Product[],
): Rule<deposits.AccountView> {
  return {
    members: [number.member],
    shape: deposits.account,
    decide(facts, context) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      const answer = (after: Facts) => viewOf(after.account(account.id), after);
      if (account.product === code.toLowerCase()) return { effects: [], answer };
      const to = offeredProduct(
        products.filter((each) => each.code !== PRIMARY_SHARE),
        code,
      );
      if (isRefusal(to)) return to;

      const book = new Passbook(facts, context, account);
      const objection = reasonToStay(book, to) ?? unauthorized(book, to);
      if (objection) return objection;
      if (familyOf(account) === familyOf(to)) reclassify(book, to);
      else {
        const fault = changeFamily(book, to);
        if (fault) return fault;
      }
      return { effects: book.effects, answer };
    },
  };
}
