import { deposits, isRefusal, type AccountNumber, type PlainDate } from '@estes/contracts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook } from '../accounts/passbook.ts';
import type { Rule } from '../gate/rule.ts';
import {
  certificateViewOf,
  findCertificate,
  holdingOf,
  productOf,
  profileOf,
  termsOf,
} from './certificate.ts';
import { isHigher, owedOn, restarted } from './interest.ts';

function objectionTo(
  { bumpUp, bumpedOn, maturesOn, rate }: deposits.CertificateTerms,
  { today, offered }: { today: PlainDate; offered: string },
): string | undefined {
  if (!bumpUp) return 'its terms do not allow it';
  if (today >= maturesOn) return 'it has matured';
  if (bumpedOn) return `it was on ${bumpedOn}, in this term`;
  return isHigher(offered, rate) ? undefined : `its product now pays ${offered}%`;
}

export function bumpingUp(
  number: AccountNumber,
  products: readonly deposits.Product[],
): Rule<deposits.CertificateView> {
  return {
    members: [number.member],
    shape: deposits.certificate,
    decide(facts, context) {
      const account = findCertificate(facts, number);
      if (isRefusal(account)) return account;
      const [terms, today] = [termsOf(account), facts.day.postingDate];
      const { rate } = profileOf(productOf(products, account));
      const why = objectionTo(terms, { today, offered: rate });
      if (why) return notEligible(account, `be bumped up: ${why}`);

      // What the old rate earned is carried unrounded, so that the payment is rounded once.
      const holding = holdingOf(account);
      const book = new Passbook(facts, context, account);
      book.earn(restarted(holding.earning, today, owedOn(today, terms, holding).toFixed(12)));
      book.amend({ terms: { ...account.terms, certificate: { ...terms, rate, bumpedOn: today } } });
      return { effects: book.effects, answer: () => certificateViewOf(book.account, today) };
    },
  };
}
