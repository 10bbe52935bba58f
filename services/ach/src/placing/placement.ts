/** Where an entry goes, and what staff should know of it. */
import {
  ach,
  daysBetween,
  printable,
  type AccountNumber,
  type clearing,
  type PlainDate,
} from '@estes/contracts';
import { portionsOf } from '../cross-references/splits.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { listingOf, type Address, type Directory, type Found } from './account-resolution.ts';
import { deathStopping, type Death } from './deaths.ts';
import { mayBe } from './names.ts';
import * as nature from './nature.ts';
import { isExcessRetry, type Bounce } from './retries.ts';

/** An entry, and the account that it names. */
export interface Located {
  readonly entry: NachaEntry;
  readonly nature: nature.Nature;
  /** False when it is for another routing number. */
  readonly ours: boolean;
  readonly address: Address;
  readonly found: Found | undefined;
}

/** What has been looked up for some entries. Each list is empty where it has no bearing. */
export interface Facts {
  readonly settings: ach.Settings;
  readonly today: PlainDate;
  readonly directory: Directory;
  /** Staff have approved the entries, so none is held. */
  readonly reviewed: boolean;
  deathsOf(account: AccountNumber): readonly Death[];
  ownersOf(account: AccountNumber): readonly string[];
  bouncesOf(entry: NachaEntry, account: AccountNumber): readonly Bounce[];
  hasOriginal(reversal: NachaEntry): boolean;
  /** The id of the item, if it paid the loan that the reversal names. */
  paymentUndoneBy(reversal: NachaEntry): string | undefined;
}

type Destination = Pick<clearing.BalancedItem, 'outcome' | 'reason' | 'returnCode' | 'terms'>;

export interface Placement extends Destination {
  readonly held?: ach.HoldGround;
  readonly followUps?: readonly ach.FollowUpKind[];
}

const rejected = (reason: clearing.ItemReason, returnCode?: string): Placement => {
  return { outcome: 'waiting', reason, returnCode };
};

const FOR_SANCTIONS_REVIEW: Placement = {
  outcome: 'held',
  reason: 'sanctions_review',
  held: 'international',
};

const isChange = (kind: ach.AnswerKind): boolean => kind === 'change' || kind === 'refused_change';

export function placementOf(located: Located, facts: Facts): Placement {
  const { entry, nature: kind } = located;
  if (!located.ours) return { outcome: 'other_institution' };
  if (kind === 'advice') return { outcome: 'noted', reason: 'advice' };
  const unscreened = entry.batch.international && !facts.reviewed;
  if (nature.isAnswer(kind)) {
    // A return repeats the parties of its entry, and a change names none.
    if (unscreened && !isChange(kind)) return FOR_SANCTIONS_REVIEW;
    return { ...ofAnswer(entry, kind), followUps: [kind] };
  }
  // The amount is in the totals that settled, so the books must hold it, though no member may.
  if (kind !== 'payment' && entry.amountCents > 0n) return rejected('amount_on_notice');
  if (unscreened) return FOR_SANCTIONS_REVIEW;
  if (kind === 'death_notice') return { outcome: 'noted', reason: kind, followUps: [kind] };

  if (reversesLoanPayment(located)) {
    // With no payment to take back it would be an advance that the member never asked for.
    const undoes = facts.paymentUndoneBy(entry);
    return undoes ? { outcome: 'waiting', terms: { undoes } } : rejected('loan_entry', 'R17');
  }

  const ledgerAccount = ledgerAccountOf(located, facts.settings);
  const obstacle = ledgerAccount ? undefined : obstacleTo(located);
  if (obstacle) return obstacle;
  const followUps: ach.FollowUpKind[] = offersChange(located) ? ['change_offered'] : [];
  if (kind !== 'payment') {
    // Its line in the member's history is what leads to its remittance.
    const isMessage = entry.purpose === 'zeroDollar' && entry.addenda.length > 0 && located.found;
    return isMessage
      ? { outcome: 'waiting', followUps }
      : { outcome: 'noted', reason: kind, followUps };
  }
  if (!located.found) return { outcome: 'waiting', terms: { ledgerAccount } };
  return ofPayment(located, located.found, facts, followUps);
}

export const reversesLoanPayment = ({ entry, nature: kind, found }: Located): boolean =>
  found?.listed?.kind === 'loan' &&
  kind === 'payment' &&
  entry.direction === 'debit' &&
  nature.isReversal(entry);

function ofAnswer({ amountCents }: NachaEntry, kind: ach.AnswerKind): Destination {
  if (amountCents > 0n) return rejected(isChange(kind) ? 'amount_on_notice' : 'incoming_return');
  return {
    outcome: 'noted',
    reason: isChange(kind) ? 'notification_of_change' : 'incoming_return',
  };
}

function ledgerAccountOf({ entry, found }: Located, settings: ach.Settings): string | undefined {
  if (found || entry.accountKind !== 'generalLedger') return undefined;
  const key = ach.achKey(entry.accountNumber);
  return settings.ledgerAccounts.find((number) => ach.achKey(number) === key);
}

/** Whether a payment's account is open, unlocked and funded is for the gate to say, when it posts. */
function obstacleTo({ entry, nature: kind, address, found }: Located): Placement | undefined {
  if (!found?.listed) {
    if (!found && entry.accountKind === 'generalLedger') return rejected('ledger_entry');
    if (!found && entry.accountKind === 'loan') return rejected('loan_entry', 'R03');
    const isWellFormed = found ?? address.former ?? address.account ?? address.member;
    return rejected('account_not_found', isWellFormed === undefined ? 'R04' : 'R03');
  }
  if (found.listed.kind === 'loan' && entry.direction === 'debit') {
    return rejected('loan_entry', 'R20');
  }
  return kind !== 'payment' && !found.listed.open ? rejected('closed_account') : undefined;
}

/** A check is converted once, so nobody keeps its number to correct. */
const offersChange = ({ entry, found }: Located): boolean =>
  (found?.foundBy === 'member_number' || found?.foundBy === 'former_number') &&
  entry.checkSerial === '';

export const needsScrutiny = ({ entry, nature: kind }: Located, settings: ach.Settings): boolean =>
  kind === 'payment' &&
  entry.direction === 'credit' &&
  settings.suspectCredits !== null &&
  entry.amountCents >= settings.suspectCredits.least;

export function namesStranger(entry: NachaEntry, owners: readonly string[]): boolean {
  return owners.length > 0 && !owners.some((owner) => mayBe(entry.name, owner));
}

/** Two of the signs by which the Nacha Operating Rules expect a receiver to notice fraud. */
function isSuspect(located: Located, { account, listed }: Found, facts: Facts): boolean {
  if (facts.reviewed || !needsScrutiny(located, facts.settings)) return false;
  const age = listed?.openedOn ? daysBetween(listed.openedOn, facts.today) : Infinity;
  const isNew = age < (facts.settings.suspectCredits?.newAccountDays ?? 0);
  return isNew || namesStranger(located.entry, facts.ownersOf(account));
}

function ofPayment(
  located: Located,
  found: Found,
  facts: Facts,
  followUps: ach.FollowUpKind[],
): Placement {
  const { entry, address } = located;
  if (nature.isFederalBenefit(entry)) {
    const deaths = facts.deathsOf(found.account);
    const code = deathStopping(entry.name, deaths)?.code;
    if (code) return rejected(code === 'R14' ? 'payee_deceased' : 'account_holder_deceased', code);
    if (deaths.length > 0) followUps.push('benefit_after_death');
  }
  if (isSuspect(located, found, facts)) {
    if (facts.settings.suspectCredits?.hold) {
      return { outcome: 'held', reason: 'suspect_credit', held: 'suspect_credit' };
    }
    followUps.push('suspect_credit');
  }
  if (nature.isReversal(entry) && !facts.hasOriginal(entry)) followUps.push('unmatched_reversal');
  if (nature.isRetry(entry)) {
    const bounces = facts.bouncesOf(entry, found.account);
    if (isExcessRetry(entry.settlementDate, bounces)) followUps.push('excess_retry');
  }
  // A reversal gives back a debit, which came from the residual account alone.
  const isSplit = entry.direction === 'credit' && !nature.isReversal(entry);
  const terms =
    isSplit && address.reference ? splitting(entry, address.reference, facts) : undefined;
  return { outcome: 'waiting', terms, followUps };
}

function splitting(
  entry: NachaEntry,
  reference: ach.CrossReference,
  facts: Facts,
): Destination['terms'] {
  const { splits, loanSplits } = facts.settings;
  const mayTake = (account: AccountNumber): boolean =>
    loanSplits || listingOf(account, facts.directory)?.kind !== 'loan';
  const portions = portionsOf(entry, reference, mayTake);
  return portions.length > 0 && splits !== 'none' ? { portions, splitting: splits } : undefined;
}

/** The item that `clearing` will post for an entry. */
export function itemOf(
  { entry, found }: Pick<Located, 'entry' | 'found'>,
  { outcome, reason, returnCode, terms }: Destination,
  position: number,
): clearing.BalancedItem {
  return {
    position,
    outcome,
    reason,
    returnCode,
    terms,
    accountNumber: terms?.ledgerAccount ? undefined : found?.account,
    direction: entry.direction,
    amount: entry.amountCents,
    settlementDate: entry.settlementDate,
    // Regulation E wants the third party's name on the statement: 12 CFR 1005.9(b)(1)(v).
    description: printable(`${entry.companyName} ${entry.batch.description}`, 80) || 'ACH',
    reference: entry.traceNumber,
    originatorId: entry.batch.companyId || undefined,
    draftNumber: nature.checkNumberOf(entry),
    represented: nature.isRetry(entry) || undefined,
  };
}
