/** The choices made for a primary share at opening, which `deposits` keeps. */
import {
  deposits,
  isOutage,
  Refusal,
  type AccountNumber,
  type Context,
  type Fault,
  type members,
  type PlainDate,
} from '@estes/contracts';
import type { MembersPlatform } from '../platform.ts';
import { faultsOf } from '../records.ts';

/** Found before the membership opens, since a refusal from `deposits` would come too late. */
export function shareFaults({ cardOverdraft }: members.ShareChoices, today: PlainDate): Fault[] {
  if (cardOverdraft?.choice !== 'allowed') return [];
  const { noticeOn, consentOn, confirmationOn } = cardOverdraft;
  const dates = [noticeOn, consentOn, confirmationOn, today];
  const isAmiss = dates.some((date, at) => !date || date < (dates[at - 1] ?? ''));
  const message = 'needs noticeOn, consentOn and confirmationOn, in order and none after today';
  return faultsOf([[isAmiss, 'primaryShare.cardOverdraft', message]]);
}

/** Each step has a key of its own, so a repeated opening finishes them, and undoes no later change. */
export async function applyShareChoices(
  { call, vault }: MembersPlatform,
  context: Context,
  account: AccountNumber,
  { cardOverdraft, ...terms }: members.ShareChoices,
): Promise<void> {
  const { idempotency: first } = context;
  const step = (name: string): Context => ({
    ...context,
    idempotency: first && { ...first, key: vault.digestId('opening step', first.key, name) },
  });
  try {
    if (Object.keys(terms).length > 0) {
      await call(deposits.updateAccount, { account, ...terms }, step('terms'));
    }
    if (cardOverdraft) {
      await call(deposits.setCardOverdraft, { account, ...cardOverdraft }, step('card overdraft'));
    }
  } catch (error) {
    if (!isOutage(error)) throw error;
    const detail =
      "The member is open, without the share's choices. Repeat this under the same key.";
    throw new Refusal('outcome_unknown', detail);
  }
}
