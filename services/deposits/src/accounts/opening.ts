import {
  deposits,
  formatMemberNumber,
  formatSuffix,
  isRefusal,
  lacking,
  Refusal,
  type Input,
  type MemberNumber,
} from '@estes/contracts';
import type { Facts, Rule } from '../gate/rule.ts';
import { newAccount, PRIMARY_SHARE, primaryOf, type Account } from './account.ts';
import { subjectOf, viewOf } from './view.ts';

export const noSuchMember = (member: MemberNumber): Refusal =>
  new Refusal('member_not_found', `There is no member ${formatMemberNumber(member)}.`);

export const noPrimaryShare = (member: MemberNumber): Refusal =>
  new Refusal(
    'no_primary_share',
    `Member ${formatMemberNumber(member)} has no open primary share. Reopen that first.`,
  );

export function offeredProduct(
  products: readonly deposits.Product[],
  code: string,
): deposits.Product | Refusal {
  const offered = products.filter((each) => each.offered);
  const product = offered.find((each) => each.code === code.toLowerCase());
  if (product) return product;
  const codes = offered.map((each) => each.code).join(', ');
  const detail = codes ? `The product must be one of: ${codes}.` : 'No such product is offered.';
  return new Refusal('unknown_product', detail);
}

type Opening = Input<typeof deposits.openAccount>;

/** The account that the member would have, of one of these products. */
export function placeFor(
  facts: Facts,
  { number: member, product: code, suffix: wanted, nickname }: Opening,
  products: readonly deposits.Product[],
): { account: Account; product: deposits.Product } | Refusal {
  const membership = facts.membership(member);
  if (!membership) return noSuchMember(member);
  if (!primaryOf(membership)) return noPrimaryShare(member);
  if (primaryOf(membership)?.terms.lock === 'blocked') {
    return new Refusal('party_blocked', `Member ${formatMemberNumber(member)} is blocked.`);
  }
  const product = offeredProduct(products, code);
  if (isRefusal(product)) return product;
  const used = membership.accounts.map((account) => account.suffix);
  const mapped = product.code === PRIMARY_SHARE ? [] : product.suffixes;
  const free = mapped.filter((suffix) => !used.includes(suffix));
  const suffix = wanted ?? free[0];
  if (suffix === undefined || !free.includes(suffix)) {
    const choices = free.map(formatSuffix).join(', ') || 'none';
    return new Refusal('suffix_unavailable', `Free suffixes for ${product.code}: ${choices}.`);
  }

  const openedOn = facts.day.postingDate;
  const plain = newAccount(product, { id: facts.newId(), member, suffix, openedOn });
  return { account: nickname ? { ...plain, terms: { ...plain.terms, nickname } } : plain, product };
}

export function opening(
  input: Opening,
  products: readonly deposits.Product[],
): Rule<deposits.AccountView> {
  return {
    members: [input.number],
    shape: deposits.account,
    decide(facts, context) {
      const place = placeFor(facts, input, products);
      if (isRefusal(place)) return place;
      const { account } = place;
      if (account.kind === 'certificate') {
        const detail =
          'A certificate is opened with its money, at ~/members/{number}/certificates.';
        return new Refusal('unknown_product', detail);
      }
      const forbidden = account.plan && lacking(context, 'certificates_iras.manage');
      if (forbidden) return forbidden;
      const after = { product: account.product, status: account.status, nickname: input.nickname };
      return {
        effects: [
          { kind: 'open', account },
          { kind: 'audit', ...subjectOf(account), after },
        ],
        answer: (now) => viewOf(account, now),
      };
    },
  };
}
