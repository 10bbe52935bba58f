import {
  deposits,
  formatMemberNumber,
  formatSuffix,
  Refusal,
  type Input,
  type MemberNumber,
} from '@estes/contracts';
import type { Rule } from '../gate/rule.ts';
import { viewOf, type Account } from './account.ts';
import type { Product } from './products.ts';

export const noSuchMember = (member: MemberNumber): Refusal =>
  new Refusal('member_not_found', `There is no member ${formatMemberNumber(member)}.`);

export function opening(
  { number: member, product: code, suffix: wanted }: Input<typeof deposits.openAccount>,
  products: readonly Product[],
): Rule<deposits.AccountView> {
  return {
    members: [member],
    shape: deposits.account,
    decide(facts) {
      const membership = facts.membership(member);
      if (!membership) return noSuchMember(member);
      const product = products.find((each) => each.code === code.toLowerCase());
      if (!product) {
        const codes = products.map((each) => each.code).join(', ');
        return new Refusal('unknown_product', `The product must be one of: ${codes}.`);
      }
      const used = membership.accounts.map((account) => account.suffix);
      const free = product.suffixes.filter((suffix) => !used.includes(suffix));
      const suffix = wanted ?? free[0];
      if (suffix === undefined || !free.includes(suffix)) {
        const choices = free.map(formatSuffix).join(', ') || 'none';
        return new Refusal('suffix_unavailable', `Free suffixes for ${product.code}: ${choices}.`);
      }

      const { kind, controlAccount } = product;
      const account: Account = {
        ...{ id: facts.newId(), member, suffix, product: product.code, kind, controlAccount },
        ...{ openedOn: facts.day.postingDate, booked: 0n, pending: 0n, lastPosting: 0, holds: [] },
      };
      return { effects: [{ kind: 'open', account }], answer: () => viewOf(account, facts.now) };
    },
  };
}
