import { isDeepStrictEqual } from 'node:util';
import {
  deposits,
  formatAccountNumber,
  formatMemberNumber,
  isRefusal,
  patched,
  Refusal,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { z } from 'zod';
import { findOpenAccount, isOrdinary, type Membership } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { noSuchMember } from '../accounts/opening.ts';
import { amending } from '../accounts/view.ts';
import { obstacleToOrder } from '../debits/obstacles.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import { canCover } from './cover.ts';

type Change = Input<typeof deposits.updateMemberChoices>;

/** The other members whose accounts a posting to this one's may touch. */
export function linkedTo({ member, choices }: Pick<Membership, 'member' | 'choices'>): number[] {
  const others = (choices.sources ?? []).map(({ account }) => account.member);
  return [...new Set(others)].filter((each) => each !== member);
}

export function choosing(
  { member, choices: old }: Membership,
  choices: deposits.MemberChoices,
): Effect[] {
  const [before, after] = [old, choices].map((each) => z.encode(deposits.memberChoices, each));
  const subject = { record: 'share_choices', recordId: formatMemberNumber(member), member };
  return [
    { kind: 'choose', member, choices },
    { kind: 'audit', ...subject, before, after },
  ];
}

/** A member must never learn of a suspicion (31 U.S.C. 5318(g)(2)). */
export function shownTo(
  { channel }: Context,
  choices: deposits.MemberChoices,
): deposits.MemberChoices {
  const isSecret = channel !== 'staff' && choices.courtesyPay === 'suspicious_activity';
  return isSecret ? { ...choices, courtesyPay: 'not_allowed' } : choices;
}

function objectionTo(
  facts: Facts,
  context: Context,
  { number, sources, roundUp, transferRecipients = [] }: Change,
): Refusal | undefined {
  const unknown = transferRecipients.find((member) => !facts.membership(member));
  if (unknown !== undefined) return noSuchMember(unknown);

  const standing = facts.membership(number)?.choices.sources ?? [];
  const seen = new Set<string>();
  for (const { account, consent } of sources ?? []) {
    const source = findOpenAccount(facts, account);
    if (isRefusal(source)) return source;
    if (!canCover(source)) return notEligible(source, 'cover overdrafts');
    if (seen.has(source.id)) return notEligible(source, 'be listed twice');
    seen.add(source.id);
    if (source.member !== number && !consent) {
      const detail = `sources: ${formatAccountNumber(source)} is another member's, and needs their consent.`;
      return new Refusal('invalid_request', detail);
    }
    const isNew = !standing.some((each) => isDeepStrictEqual(each.account, account));
    if (source.member === number || !isNew) continue;
    const obstacle = obstacleToOrder(facts, context, { from: source, toMember: number });
    if (obstacle) return obstacle;
  }
  if (!roundUp?.to) return undefined;
  const saver = findOpenAccount(facts, roundUp.to);
  if (isRefusal(saver)) return saver;
  const fits = saver.member === number && (isOrdinary(saver) || saver.kind === 'club');
  return fits ? undefined : notEligible(saver, "take this member's round-ups");
}

export function changingChoices(change: Change): Rule<deposits.MemberChoices> {
  const { number, ...changes } = change;
  const named = [...(changes.sources ?? []).map(({ account }) => account), changes.roundUp?.to];
  return {
    members: [
      number,
      ...named.flatMap((account) => account?.member ?? []),
      ...(changes.transferRecipients ?? []),
    ],
    shape: deposits.memberChoices,
    decide(facts, context) {
      const membership = facts.membership(number);
      if (!membership) return noSuchMember(number);
      const choices = patched(membership.choices, changes);
      const decision = { effects: choosing(membership, choices), answer: () => choices };
      return objectionTo(facts, context, change) ?? decision;
    },
  };
}

/** An opt-in counts only after a notice, then consent, then a confirmation: 12 CFR 1005.17(b)(1). */
export function settingCardOverdraft({
  account: number,
  ...given
}: Input<typeof deposits.setCardOverdraft>): Rule<Output<typeof deposits.setCardOverdraft>> {
  return {
    members: [number.member],
    shape: deposits.cardOverdraft,
    decide(facts, { channel }) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      const dates = [given.noticeOn, given.consentOn, given.confirmationOn, facts.day.postingDate];
      const inOrder = dates.every(
        (date, at) => date !== undefined && date >= (dates[at - 1] ?? ''),
      );
      if (given.choice === 'allowed' && !inOrder) {
        const detail = 'An opt-in needs noticeOn, consentOn and confirmationOn, in that order';
        return new Refusal('invalid_request', `${detail} and none after today.`);
      }
      const cardOverdraft = { ...given, channel };
      const effects = amending(account, { terms: { ...account.terms, cardOverdraft } });
      return { effects, answer: () => cardOverdraft };
    },
  };
}
