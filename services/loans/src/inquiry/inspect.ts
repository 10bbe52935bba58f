/** A member's loans as they will be once what was taken after hours is booked. */
import {
  deposits,
  isRefusal,
  type AccountNumber,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import { sql, type Platform, type Transaction } from '@estes/infra';
import { Desk } from '../desk/desk.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import type { Posting } from '../desk/postings.ts';
import { receive } from '../desk/receive.ts';
import { readLoans } from '../loan/loan-store.ts';
import { noSuchLoan, type Loan } from '../loan/loan.ts';
import type { Viewpoint } from '../loan/view.ts';
import { readSettings } from '../settings/settings.ts';

export interface Inspection extends Viewpoint {
  readonly tx: Transaction;
  /** Those that the caller may see. */
  readonly loans: readonly Loan[];
  /** What the unbooked entries will post, oldest first. */
  readonly pending: readonly Posting[];
}

export async function inspectingMember<T>(
  { db, call }: Platform,
  member: MemberNumber,
  context: Context,
  look: (inspection: Inspection) => T | Promise<T>,
): Promise<T> {
  const { today, unbooked } = await call(deposits.readLending, { member }, context);
  await catchUp(call, context);
  const inspect = async (tx: Transaction): Promise<T> => {
    const [stored, settings, booked] = await Promise.all([
      readLoans(tx, sql`member = ${member} and status <> 'purged'`),
      readSettings(tx),
      tx.query<{ id: string }>(sql`
        select id from postings where id = any (${unbooked.map(({ id }) => id)}::uuid[])`),
    ]);
    const desk = new Desk(tx, stored);
    for (const { legs, ...entry } of unbooked) {
      if (booked.some(({ id }) => id === entry.id)) continue;
      await receive(desk, { ...entry, legs: legs.filter(({ loan }) => loan?.member === member) });
    }
    const shown = desk.loans
      .filter(({ details }) => context.channel !== 'self_service' || !details.hidden)
      .sort((a, b) => a.suffix - b.suffix);
    return look({ tx, today, settings, loans: shown, pending: desk.postings });
  };
  // Replay may book an entry between two of the reads.
  return db.read(context, inspect, unbooked.length > 0 ? 'snapshot' : 'ordinary');
}

export async function inspecting<T>(
  platform: Platform,
  account: AccountNumber,
  context: Context,
  look: (inspection: Inspection & { loan: Loan }) => T | Promise<T>,
): Promise<T> {
  return orNoLoan(
    account,
    inspectingMember(platform, account.member, context, (inspection) => {
      const loan = inspection.loans.find(({ suffix }) => suffix === account.suffix);
      if (!loan) throw noSuchLoan(account);
      return look({ ...inspection, loan });
    }),
  );
}

export async function orNoLoan<T>(account: AccountNumber, asking: Promise<T>): Promise<T> {
  try {
    return await asking;
  } catch (error) {
    throw isRefusal(error, 'member_not_found') ? noSuchLoan(account) : error;
  }
}
