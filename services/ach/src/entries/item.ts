import { printable, type clearing } from '@estes/contracts';
import type { NachaEntry } from '../nacha/index.ts';
import { resolveAccount, type Directory } from './account-resolution.ts';

export interface Receiver {
  readonly routingNumbers: readonly string[];
  readonly directory: Directory;
}

type Destination = Pick<clearing.BalancedItem, 'outcome' | 'reason' | 'accountNumber'>;

/** The item that `clearing` will post for an entry. */
export function itemOf(
  entry: NachaEntry,
  receiver: Receiver,
): Omit<clearing.BalancedItem, 'position'> {
  return {
    direction: entry.direction,
    amount: entry.amountCents,
    settlementDate: entry.settlementDate,
    // Regulation E wants the third party's name on the statement: 12 CFR 1005.9(b)(1)(v).
    description: printable(`${entry.companyName} ${entry.batch.description}`, 80) || 'ACH',
    reference: entry.traceNumber,
    originatorId: printable(entry.batch.companyId, 10) || undefined,
    ...destinationOf(entry, receiver),
  };
}

const toSuspense = (reason: clearing.ItemReason): Destination => ({ outcome: 'waiting', reason });

function destinationOf(entry: NachaEntry, { routingNumbers, directory }: Receiver): Destination {
  // Eight digits name the institution, and the ninth only checks them.
  const institution = entry.routingNumber.slice(0, 8);
  if (!routingNumbers.some((ours) => ours.startsWith(institution))) {
    return { outcome: 'other_institution' };
  }
  if (entry.purpose === 'advice') return { outcome: 'noted', reason: 'advice' };

  const nature = natureOf(entry);
  const namesShare = entry.accountKind === 'checking' || entry.accountKind === 'savings';
  const accountNumber = namesShare ? resolveAccount(entry, directory) : undefined;
  if (entry.amountCents === 0n) {
    return {
      outcome: 'noted',
      reason: nature === 'payment' ? 'zero_dollar' : nature,
      accountNumber,
    };
  }
  if (nature === 'incoming_return') return toSuspense(nature);
  // The amount is in the totals that settled, so the books must hold it, though no member may.
  if (nature !== 'payment') return toSuspense('amount_on_notice');
  if (entry.accountKind === 'loan') return toSuspense('loan_entry');
  if (entry.accountKind === 'generalLedger') return toSuspense('ledger_entry');
  return accountNumber ? { outcome: 'waiting', accountNumber } : toSuspense('account_not_found');
}

/** The class and the addenda outrank the code: senders put a payment's code on returns too. */
function natureOf({ purpose, batch, addenda }: NachaEntry): clearing.ItemReason | 'payment' {
  const has = (type: string): boolean => addenda.some(({ addendaType }) => addendaType === type);
  if (batch.entryClass === 'COR' || has('98')) return 'notification_of_change';
  if (purpose === 'returnOrChange' || has('99')) return 'incoming_return';
  if (batch.entryClass === 'DNE') return 'death_notice';
  if (purpose === 'prenote') return 'prenote';
  return purpose === 'zeroDollar' ? 'zero_dollar' : 'payment';
}
