import {
  deposits,
  formatMemberNumber,
  formatSuffix,
  Refusal,
  type Input,
  type MemberNumber,
} from '@estes/contracts';
import type { Rule } from '../gate/rule.ts';
import { newAccount, PRIMARY_SHARE, primaryOf } from './account.ts';
import { subjectOf, viewOf } from './view.ts';

export const noSuchMember = (member: MemberNumber): Refusal =>
  new Refusal('member_not_found', `There is no member ${formatMemberNumber(member)}.`);

export const noPrimaryShare = (member: MemberNumber): Refusal =>
  new Refusal(
    'no_primary_share',
    `Member ${formatMemberNumber(member)} has no open primary share. Reopen that first.`,
  );

export function opening(
  { number: member, product: code, suffix: wanted, nickname }: Input<typeof deposits.openAccount>,
  products: readonly deposits.Product[],
): Rule<deposits.AccountView> {
  return {
    members: [member],
    shape: deposits.account,
    decide(facts) {
      const membership = facts.membership(member);
      if (!membership) return noSuchMember(member);
      if (!primaryOf(membership)) return noPrimaryShare(member);
      const offered = products.filter((each) => each.offered);
      const product = offered.find((each) => each.code === code.toLowerCase());
      if (!product) {
        const codes = offered.map((each) => each.code).join(', ');
        return new Refusal('unknown_product', `The product must be one of: ${codes}.`);
      }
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
      const account = nickname ? { ...plain, terms: { ...plain.terms, nickname } } : plain;
      const after = { product: product.code, status: account.status, nickname };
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
