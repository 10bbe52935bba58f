import { addMonths, onDayOfMonth, type loans, type PlainDate } from '@estes/contracts';
import { isMonthEnd } from '../dues/calendar.ts';

export const payeeKindOf = ({ kind }: loans.Bill): loans.PayeeKind =>
  kind === 'tax' ? 'tax' : 'insurance';

export const isChosen = (bill: loans.Bill, { bills, payees }: loans.RunOptions): boolean =>
  (bills ?? payeeKindOf(bill)) === payeeKindOf(bill) && (payees?.includes(bill.payee) ?? true);

/** One that is due on a month's last day stays on it. */
export function movedOn(bill: loans.Bill): loans.Bill {
  const next = addMonths(bill.dueOn, bill.everyMonths);
  return { ...bill, dueOn: isMonthEnd(bill.dueOn) ? onDayOfMonth(next, 31) : next };
}

/** Only a date in a past year moves, so doing it again changes nothing. */
export function broughtInto(year: PlainDate, bill: loans.Bill): loans.Bill {
  let moved = bill;
  while (moved.dueOn.slice(0, 4) < year.slice(0, 4)) moved = movedOn(moved);
  return moved;
}

/** A date that is years out is a slip, and would be paid, or collected for, many times over. */
export function faultOfBill(
  bill: loans.Bill,
  { settings, today }: { settings: loans.Settings; today: PlainDate },
): { field: string; message: string } | undefined {
  const kind = payeeKindOf(bill);
  if (!settings.escrowPayees.some((payee) => payee.code === bill.payee && payee.kind === kind)) {
    return { field: 'payee', message: `must be one of the escrow payees for ${kind}` };
  }
  const [earliest, latest] = [addMonths(today, -12), addMonths(today, 24)];
  return bill.dueOn < earliest || bill.dueOn > latest
    ? { field: 'dueOn', message: `must be from ${earliest} to ${latest}` }
    : undefined;
}
