import { formatSuffix, type conversion, type deposits } from '@estes/contracts';
import {
  newAccount,
  numberOf,
  PRIMARY_SHARE,
  primaryOf,
  type Account,
} from '../accounts/account.ts';
import { noPrimaryShare, noSuchMember } from '../accounts/opening.ts';
import { subjectOf } from '../accounts/view.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { openingBalance, orSuspense } from './balances.ts';
import { fault, refused, type Occasion, type RowRule, type Verdict } from './rows.ts';

type Row = conversion.Row<typeof conversion.accounts>;

function withTerms(account: Account, row: Row): Account {
  const { terms } = account;
  const { nickname = terms.nickname, lock = terms.lock, pledge = terms.pledge } = row;
  return { ...account, terms: { ...terms, nickname, lock, pledge } };
}

/** The account that a row would be, even of a product that is no longer offered. */
export function placeOf(
  row: Row,
  products: readonly deposits.Product[],
  facts: Facts,
  { isLoading }: Occasion,
): { account: Account; product: deposits.Product } | Verdict {
  const { postingDate } = facts.day;
  const { member, openedOn = postingDate, lastActivityOn = postingDate } = row;
  const late = `must not be after the business date, ${postingDate}`;
  if (openedOn > postingDate) return fault('openedOn', late);
  if (lastActivityOn > postingDate) return fault('lastActivityOn', late);
  const product = products.find(({ code }) => code === row.product);
  if (!product) return fault('product', "must be the code of one of the credit union's products");
  const membership = facts.membership(member);
  if (!membership) return refused(noSuchMember(member), 'memberNumber');
  const share = primaryOf(membership);
  if (!share) return refused(noPrimaryShare(member), 'memberNumber');
  if (product.code === PRIMARY_SHARE) {
    if ((row.suffix ?? share.suffix) === share.suffix)
      return { account: withTerms(share, row), product };
    return fault('suffix', `must be ${formatSuffix(share.suffix)} for the primary share`);
  }

  const used = membership.accounts.map(({ suffix }) => suffix);
  const free = product.suffixes.filter((each) => !used.includes(each));
  // Staff may have taken the suffix since the row was checked, and then any other will do.
  const fallback = row.suffix === undefined || isLoading ? free[0] : undefined;
  const suffix = free.find((each) => each === row.suffix) ?? fallback;
  if (suffix === undefined) {
    const choices = free.map(formatSuffix).join(', ') || 'none';
    return fault('suffix', `must be free for ${product.code}; the free ones are: ${choices}`);
  }
  const account = newAccount(product, { id: facts.newId(), member, suffix, openedOn });
  return { account: withTerms(account, row), product };
}

export function arrivalOf(account: Account, row: Row, facts: Facts, occasion: Occasion): Verdict {
  const { id: accountId, terms } = account;
  const isNew = !facts.accountIfAny(accountId);
  const isUntold = !isNew && row.balance === 0n && !row.lastActivityOn;
  const effects: Effect[] = [
    isNew ? { kind: 'open', account } : { kind: 'amend', accountId, changes: { terms } },
    ...(isUntold ? [] : openingBalance(account, row, facts, occasion)),
    { kind: 'audit', ...subjectOf(account), after: { importId: occasion.importId } },
  ];
  return { account: numberOf(account), effects };
}

export function convertingAccount(products: readonly deposits.Product[]): RowRule<Row> {
  return orSuspense((row, facts, occasion) => {
    const place = placeOf(row, products, facts, occasion);
    if (!('product' in place)) return place;
    const { account } = place;
    if (account.kind === 'certificate') {
      return fault('product', 'is a certificate; import it with certificates');
    }
    // The member's own row may have brought the primary share's balance.
    const isUsed = account.lastPosting > 0 || account.pending !== 0n;
    if (isUsed && row.balance !== 0n && !occasion.isLoading) {
      return fault('balance', 'must be 0, since the primary share already has postings');
    }
    return arrivalOf(account, row, facts, occasion);
  });
}
