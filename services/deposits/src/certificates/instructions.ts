/** Where a certificate's interest goes, and its balance at maturity. */
import { deposits, isRefusal, patched, type Input, type Refusal } from '@estes/contracts';
import {
  findOpenAccount,
  ownerOf,
  primaryOf,
  type Account,
  type Situation,
} from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { membersOf } from '../accounts/staff-money.ts';
import { amending } from '../accounts/view.ts';
import type { Rule } from '../gate/rule.ts';
import { isSamePlan } from '../retirement/plans.ts';
import { certificateViewOf, findCertificate, termsOf } from './certificate.ts';

type Instructions = deposits.CertificateInstructions;

/** Those that name one of the credit union's accounts. */
export type Destination =
  | Exclude<Instructions['interestTo'], 'certificate' | 'check'>
  | Exclude<Instructions['atMaturity'], 'renew' | 'stay'>;

/** Money that left or entered a plan this way would be an unreported distribution or contribution. */
function mayReceive(certificate: Account, other: Account): boolean {
  if (other.kind === 'certificate') return false;
  return certificate.plan ? isSamePlan(certificate, other) : other.plan === null;
}

function candidateFor(
  situation: Situation,
  certificate: Account,
  destination: Destination,
): Account | Refusal | undefined {
  const owner = ownerOf(certificate, situation);
  const open = owner.accounts.filter(({ status }) => status === 'open');
  const { interestAccount } = termsOf(certificate);
  switch (destination) {
    case 'share':
    case 'to_share':
      return primaryOf(owner);
    case 'checking':
      return open.find(({ kind }) => kind === 'checking');
    case 'to_plan':
      return open.find((each) => each.plan && mayReceive(certificate, each));
    case 'account':
    case 'to_interest_account':
      return interestAccount ? findOpenAccount(situation, interestAccount) : undefined;
  }
}

const LACKING: Record<Destination, string> = {
  share: 'a primary share',
  to_share: 'a primary share',
  checking: 'an open checking account',
  to_plan: 'an open IRA or HSA share of its own plan',
  account: 'an interestAccount',
  to_interest_account: 'an interestAccount',
};

export function receiverOf(
  situation: Situation,
  certificate: Account,
  destination: Destination,
): Account | Refusal {
  const found = candidateFor(situation, certificate, destination);
  if (!found) return notEligible(certificate, `pay out that way without ${LACKING[destination]}`);
  if (isRefusal(found) || mayReceive(certificate, found)) return found;
  return notEligible(found, "receive this certificate's money");
}

export function faultInInstructions(
  situation: Situation,
  certificate: Account,
): Refusal | undefined {
  const { interestTo, atMaturity } = termsOf(certificate);
  if (interestTo === 'check' && certificate.plan) {
    return notEligible(certificate, 'pay interest by check, which would be a distribution');
  }
  for (const choice of [interestTo, atMaturity]) {
    if (!(choice in LACKING)) continue;
    const receiver = receiverOf(situation, certificate, choice as Destination);
    if (isRefusal(receiver)) return receiver;
  }
  return undefined;
}

/** `named` is the interest account that it had, whose member must be locked to check it again. */
export function instructing(
  { account: number, ...changes }: Input<typeof deposits.instructCertificate>,
  named: Instructions['interestAccount'] | undefined,
): Rule<deposits.CertificateView> {
  return {
    members: membersOf(number, named, changes.interestAccount),
    shape: deposits.certificate,
    decide(facts) {
      const account = findCertificate(facts, number);
      if (isRefusal(account)) return account;
      const terms = { ...account.terms, certificate: patched(termsOf(account), changes) };
      const changed = { ...account, terms };
      return (
        faultInInstructions(facts, changed) ?? {
          effects: amending(account, { terms }),
          answer: () => certificateViewOf(changed, facts.day.postingDate),
        }
      );
    },
  };
}
