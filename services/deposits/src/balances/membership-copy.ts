/** A membership as JSON: what PostgreSQL is asked to build, and what Redis holds. */
import { deposits, members, sparse, systemContext, type MemberNumber } from '@estes/contracts';
import type { Versioned } from '@estes/infra';
import { z } from 'zod';
import {
  DEFAULT_CHOICES,
  DEFAULT_TERMS,
  type Account,
  type Hold,
  type Membership,
  type Situation,
} from '../accounts/account.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { LENDING } from '../lending/loan.ts';
import { availableIn } from './available.ts';

export const MEMBER_TERMS = sparse(members.terms, members.DEFAULT_TERMS);
export const CHOICES = sparse(deposits.memberChoices, DEFAULT_CHOICES);
export const ACCOUNT_TERMS = sparse(deposits.accountTerms, DEFAULT_TERMS);

type Written<T> = { [K in keyof T]: T[K] extends bigint | Date ? string : T[K] };
type WrittenHold = Omit<Written<Hold>, 'expiresAt'> & { expiresAt: string | null };
type WrittenAccount = Omit<Written<Account>, 'terms' | 'holds' | 'stops'> & {
  terms: object;
  holds: WrittenHold[];
  stops: unknown[];
  forCards?: string;
};

interface Copy {
  readonly terms: object;
  readonly choices: object;
  readonly lending: object;
  readonly accounts: WrittenAccount[];
}

export function parseMembership(member: MemberNumber, { version, value }: Versioned): Membership {
  const copy = JSON.parse(value) as Copy;
  const accounts = copy.accounts.map(({ forCards, ...account }) => ({
    ...account,
    booked: BigInt(account.booked),
    pending: BigInt(account.pending),
    terms: ACCOUNT_TERMS.read(account.terms),
    holds: account.holds.map((hold) => ({
      ...hold,
      amount: BigInt(hold.amount),
      placedAt: new Date(hold.placedAt),
      expiresAt: hold.expiresAt === null ? null : new Date(hold.expiresAt),
    })),
    stops: account.stops.map((stop) => deposits.stop.parse(stop)),
  }));
  const [terms, choices] = [MEMBER_TERMS.read(copy.terms), CHOICES.read(copy.choices)];
  return { member, version, terms, choices, accounts, lending: LENDING.read(copy.lending) };
}

const BY_CARD = { ...systemContext(''), channel: 'card' } as const;

/** For stand-in, which knows none of the rules that make it. */
function forCards(account: Account, situation: Situation): string {
  const attempt = { account, amount: 0n, code: deposits.codeOf('debit', 'pin_card') };
  return obstacleTo(situation, BY_CARD, attempt) ? '0' : String(availableIn(account, situation));
}

export function formatMembership(membership: Membership, situation: Situation): Versioned {
  const copy: Copy = {
    terms: MEMBER_TERMS.write(membership.terms),
    choices: CHOICES.write(membership.choices),
    lending: LENDING.write(membership.lending),
    accounts: membership.accounts.map((account) => ({
      forCards: forCards(account, situation),
      ...account,
      booked: String(account.booked),
      pending: String(account.pending),
      terms: ACCOUNT_TERMS.write(account.terms),
      holds: account.holds.map((hold) => ({
        ...hold,
        amount: String(hold.amount),
        placedAt: hold.placedAt.toISOString(),
        expiresAt: hold.expiresAt?.toISOString() ?? null,
      })),
      stops: account.stops.map((stop) => z.encode(deposits.stop, stop)),
    })),
  };
  return { version: membership.version, value: JSON.stringify(copy) };
}
