/** Holds and stop payments, placed by the rules that staff place them by. */
import { addMonths, isRefusal, startOfDay, type conversion } from '@estes/contracts';
import type { Facts, Rule } from '../gate/rule.ts';
import { placing } from '../holds/holds.ts';
import { placingStop } from '../stops/placing.ts';
import { fault, refused, type Occasion, type RowRule, type Verdict } from './rows.ts';

function verdictOf(rule: Rule<unknown>, facts: Facts, { context }: Occasion): Verdict {
  const decision = rule.decide(facts, context);
  return isRefusal(decision) ? refused(decision) : { effects: decision.effects };
}

const lapsed = ({ day }: Facts): string => `on or before ${day.postingDate}, so leave the row out`;

export const convertingHold: RowRule<conversion.Row<typeof conversion.holds>> = (
  row,
  facts,
  occasion,
) => {
  const { account, amount, kind, description = 'Hold', expiresOn } = row;
  if (expiresOn && expiresOn <= facts.day.postingDate)
    return fault('expiresOn', `is ${lapsed(facts)}`);
  if (kind === 'check' && !expiresOn) return fault('expiresOn', 'is required for a check hold');
  const expiresAt = expiresOn && startOfDay(expiresOn, facts.day.timeZone);
  return verdictOf(placing({ account, amount, description, expiresAt }, kind), facts, occasion);
};

export const convertingStop: RowRule<conversion.Row<typeof conversion.stops>> = (
  row,
  facts,
  occasion,
) => {
  const { postingDate } = facts.day;
  const { account, kind, firstNumber, lastNumber, amount, originatorId } = row;
  const { description = 'Stop payment', placedOn = postingDate } = row;
  if (placedOn > postingDate) {
    return fault('placedOn', `must not be after the business date, ${postingDate}`);
  }
  // Six months for a draft (UCC 4-403).
  const expiresOn = row.expiresOn ?? (kind === 'draft' ? addMonths(placedOn, 6) : undefined);
  if (expiresOn && expiresOn <= postingDate) return fault('expiresOn', `falls ${lapsed(facts)}`);
  if ((firstNumber ?? amount ?? originatorId) === undefined) {
    const field = kind === 'draft' ? 'firstNumber' : 'originatorId';
    return fault(field, 'is required without an amount, or every item would be stopped');
  }
  // It would match no batch, and the payment would go through.
  if (originatorId && /^\d{1,8}$/.test(originatorId)) {
    return fault('originatorId', 'seems to have lost its leading zeros; format the column as text');
  }
  const order = {
    ...{ account, kind, firstNumber, lastNumber, originatorId, description, expiresOn },
    ...{ leastAmount: amount, greatestAmount: amount, oral: false, waiveFee: true },
  };
  return verdictOf(placingStop({ ...order, direction: 'debits' }, placedOn), facts, occasion);
};
