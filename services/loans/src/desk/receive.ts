/** A loan's side of an entry that the gate has decided. It cannot be refused. */
import { loans, type deposits } from '@estes/contracts';
import type { Action } from '../actions/action.ts';
import type { Desk } from './desk.ts';
import type { Voucher } from './voucher.ts';

export const loansIn = ({ legs }: deposits.Entry): string[] =>
  legs.flatMap(({ loan }) => loan?.id ?? []);

function actionOf({ effectiveDate: on }: deposits.Entry, leg: deposits.Leg): Action {
  const { amount, loan, code = 0 } = leg;
  if (amount > 0n) return { kind: 'advance', on, amount, code, addOn: loan?.addOn };
  const { principalOnly, interest } = loan ?? {};
  return { kind: 'payment', on, amount: -amount, code, principalOnly, interest };
}

export async function receive(
  desk: Desk,
  entry: deposits.Entry,
  depositsPosition?: number,
): Promise<void> {
  const { id, businessDate, at, channel, actor, tellerNumber, purpose, description } = entry;
  for (const leg of entry.legs) {
    const { loan, amount, code } = leg;
    if (!loan) continue;
    const reverses = loan.undoes ?? entry.reverses;
    const voucher: Voucher = {
      ...{ id, businessDate, at, channel, actor, tellerNumber, purpose, description, code },
      ...{ reverses, depositsPosition },
      funding: { ledgerAccount: loans.CLEARING_ACCOUNT, amount: -amount },
    };
    const original = reverses && (await desk.steps.find(loan.id, reverses));
    if (original && !original.struck) await desk.strike(original, voucher);
    else await desk.act(loan.id, actionOf(entry, leg), voucher);

    desk.revise(loan.id, ({ file }) => {
      const { credits, debits } = file.received;
      const received =
        amount < 0n ? { credits: credits - amount, debits } : { credits, debits: debits + amount };
      return { file: { ...file, received } };
    });
  }
}
