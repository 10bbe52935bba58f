import type { deposits, PlainDate } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';

export function stopsInForce({ stops }: Account, today: PlainDate): deposits.Stop[] {
  return stops.filter(({ expiresOn }) => expiresOn === null || today < expiresOn);
}

function within<T>(value: T | undefined, least: T | undefined, greatest: T | undefined): boolean {
  if (least === undefined && greatest === undefined) return true;
  if (value === undefined || value === null) return false;
  return value >= (least ?? value) && value <= (greatest ?? value);
}

export function stopOn(
  account: Account,
  item: Pick<deposits.Item, 'direction' | 'amount' | 'draftNumber' | 'originatorId'> & {
    readonly kind: deposits.ItemPurpose;
  },
  today: PlainDate,
): deposits.Stop | undefined {
  // An ACH entry with a number is a check that was converted, and is stopped as the check would be.
  const isCheck = item.kind === 'draft' || item.draftNumber !== undefined;
  return stopsInForce(account, today).find(
    (stop) =>
      (stop.kind === 'draft' ? isCheck : item.kind === 'ach') &&
      (stop.direction === 'both' || stop.direction === `${item.direction}s`) &&
      within(item.draftNumber, stop.firstNumber, stop.lastNumber) &&
      within(item.amount, stop.leastAmount, stop.greatestAmount) &&
      (!stop.originatorId || stop.originatorId.toUpperCase() === item.originatorId?.toUpperCase()),
  );
}
