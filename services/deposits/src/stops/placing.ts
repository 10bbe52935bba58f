import {
  addDays,
  addMonths,
  deposits,
  isRefusal,
  Refusal,
  type AccountNumber,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import { z } from 'zod';
import { findAccount, findOpenAccount, type Account } from '../accounts/account.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { moving } from '../entries/entry.ts';
import type { Effect, Rule } from '../gate/rule.ts';
import { stopOn, stopsInForce } from './stops.ts';

type Order = Input<typeof deposits.placeStop>;

/** Every decision reads all of an account's stops. */
const MAX_STOPS = 500;

/** Six months for a draft (UCC 4-403) or a business. A consumer's ACH stop stands until it is withdrawn. */
const fullTerm = (stop: Pick<Order, 'kind' | 'business'>, from: PlainDate): PlainDate | null =>
  stop.kind === 'draft' || stop.business ? addMonths(from, 6) : null;

const ORAL_DAYS = 14;

function faultIn(order: Order, today: PlainDate): string | undefined {
  const { kind, firstNumber, lastNumber, leastAmount, greatestAmount, expiresOn } = order;
  if (kind === 'draft' && order.single) return 'single: is for ACH.';
  if (kind === 'draft' && order.originatorId) return 'originatorId: is for ACH.';
  if (kind === 'draft' && order.direction !== 'debits') return 'direction: a draft is a debit.';
  if ((lastNumber ?? Infinity) < (firstNumber ?? 0)) return 'lastNumber: is before firstNumber.';
  if (greatestAmount && greatestAmount < (leastAmount ?? 0n)) {
    return 'greatestAmount: is less than leastAmount.';
  }
  return expiresOn && expiresOn <= today ? `expiresOn: must be after ${today}.` : undefined;
}

function replacing(
  { id: accountId, member, suffix }: Account,
  id: string,
  stops: { before?: deposits.Stop; after?: deposits.Stop },
): Effect[] {
  const [before, after] = [stops.before, stops.after].map(
    (it) => it && z.encode(deposits.stop, it),
  );
  return [
    { kind: 'stop', accountId, id, stop: stops.after },
    { kind: 'audit', record: 'stop_payment', recordId: id, member, suffix, before, after },
  ];
}

export function placingStop(order: Order, placedOn?: PlainDate): Rule<deposits.Stop> {
  const { account: number, oral, waiveFee, ...criteria } = order;
  return {
    members: [number.member],
    shape: deposits.stop,
    decide(facts, context) {
      const today = facts.day.postingDate;
      const fault = faultIn(order, today);
      if (fault) return new Refusal('invalid_request', fault);
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      if (stopsInForce(account, today).length >= MAX_STOPS) {
        return new Refusal('too_many_stops', `An account may have ${MAX_STOPS} stops in force.`);
      }
      const fee = waiveFee || !takesPostings(account) ? 0n : facts.settings.stops.fee;
      if (fee > 0n && fee > fundsIn(account, facts)) return insufficientFunds(account, fee, facts);

      const usual = oral ? addDays(today, ORAL_DAYS) : fullTerm(order, today);
      const stop = {
        ...{ ...criteria, id: facts.newId(), placedOn: placedOn ?? today },
        // One number stops one draft, where an open range would stop the rest of the book.
        lastNumber: order.lastNumber ?? order.firstNumber,
        expiresOn: order.expiresOn ?? usual,
      };
      const charge = moving(facts, context, {
        ...{ from: account, to: 'fee_income', amount: fee, method: 'stop_payment_fee' },
        ...{ purpose: 'fee', description: 'Stop payment fee' },
      });
      const effects = [
        ...replacing(account, stop.id, { after: stop }),
        ...(fee > 0n ? [charge] : []),
      ];
      return { effects, answer: () => stop };
    },
  };
}

/** A stop that was given longer than the usual term keeps it. */
function renewed(stop: deposits.Stop, today: PlainDate): deposits.Stop {
  const expiresOn = fullTerm(stop, today);
  return expiresOn && stop.expiresOn && stop.expiresOn > expiresOn ? stop : { ...stop, expiresOn };
}

export function changingStop(
  { account: number, id }: { account: AccountNumber; id: string },
  change: 'renew' | 'withdraw',
): Rule<deposits.Stop> {
  return {
    members: [number.member],
    shape: deposits.stop,
    decide(facts) {
      const today = facts.day.postingDate;
      const account = findAccount(facts, number);
      if (isRefusal(account)) return account;
      const before = stopsInForce(account, today).find((each) => each.id === id.toLowerCase());
      if (!before) return new Refusal('stop_not_found', 'The account has no such stop in force.');
      const after = change === 'renew' ? renewed(before, today) : undefined;
      return {
        effects: replacing(account, before.id, { before, after }),
        answer: () => after ?? before,
      };
    },
  };
}

export function endingSingleStop({
  account: number,
  ...entry
}: Input<typeof deposits.endSingleStop>): Rule<{ ended: boolean }> {
  return {
    members: [number.member],
    shape: deposits.endSingleStop.output,
    decide(facts) {
      const account = findAccount(facts, number);
      if (isRefusal(account)) return { effects: [], answer: () => ({ ended: false }) };
      const singles = { ...account, stops: account.stops.filter(({ single }) => single) };
      const before = stopOn(singles, { ...entry, kind: 'ach' }, facts.day.postingDate);
      return {
        effects: before ? replacing(account, before.id, { before }) : [],
        answer: () => ({ ended: before !== undefined }),
      };
    },
  };
}
