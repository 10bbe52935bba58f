import {
  deposits,
  formatAccountNumber,
  isRefusal,
  type Cents,
  type Input,
  type Output,
} from '@estes/contracts';
import { findAccount, numberOf, type Account, type Situation } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook } from '../accounts/passbook.ts';
import { receiptOf } from '../accounts/staff-money.ts';
import { percentOf } from '../certificates/interest.ts';
import { obstacleTo, takesPostings } from '../debits/obstacles.ts';
import type { Rule } from '../gate/rule.ts';

/** 26 USC 3406. What an IRA or an HSA earns is not taxed, so nothing is withheld from it. */
export function backupWithholdingOn(
  earner: Account,
  earned: Cents,
  { settings }: Situation,
): Cents {
  if (earner.plan || earner.terms.backupWithholding === 'none') return 0n;
  return percentOf(earned, settings.taxes.backupRate);
}

/** Takes it from the account that was paid, which may not be the one that earned. */
export function withholdFrom(
  paid: Passbook,
  earner: Account,
  earned: Cents,
  particulars: Partial<Pick<deposits.Entry, 'effectiveDate' | 'partOf' | 'reference'>>,
): Cents {
  const amount = backupWithholdingOn(earner, earned, paid.facts);
  paid.debit({
    ...{ ...particulars, amount, other: 'federal_tax_withheld', purpose: 'withholding' },
    ...{ code: deposits.codeOf('debit', 'backup_withholding'), description: 'Backup withholding' },
  });
  return amount;
}

/** A destination that is closed or locked gives way to the account that earned. */
function receiverOf(situation: Situation, earner: Account): Account {
  const { member, terms } = earner;
  if (terms.dividendsTo === null || earner.plan) return earner;
  const chosen = findAccount(situation, { member, suffix: terms.dividendsTo });
  return !isRefusal(chosen) && !chosen.plan && takesPostings(chosen) ? chosen : earner;
}

export function payingDividend({
  account: number,
  amount,
  description,
}: Input<typeof deposits.payDividend>): Rule<Output<typeof deposits.payDividend>> {
  return {
    members: [number.member],
    shape: deposits.payDividend.output,
    decide(facts, context) {
      const earner = findAccount(facts, number);
      if (isRefusal(earner)) return earner;
      if (earner.kind === 'certificate') return notEligible(earner, 'earn except by its terms');
      const code = deposits.codeOf('credit', 'dividend');
      const obstacle = obstacleTo(facts, context, { account: earner, amount, code, ownKind: true });
      if (obstacle) return obstacle;

      const book = new Passbook(facts, context, receiverOf(facts, earner));
      const id = facts.newId();
      // The earner has no posting, so this is how its totals find the dividend.
      const reference = book.account.id === earner.id ? undefined : earner.id;
      book.credit({
        ...{ id, amount, code, reference, other: 'share_dividends', purpose: 'dividend' },
        description: reference ? `${description} from ${formatAccountNumber(earner)}` : description,
      });
      const backupWithholding = withholdFrom(book, earner, amount, { partOf: id, reference });
      const paidTo = numberOf(book.account);
      const answer = () => ({ ...receiptOf(id, facts), amount, backupWithholding, paidTo });
      return { effects: book.effects, answer };
    },
  };
}
