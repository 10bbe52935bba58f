import {
  deposits,
  formatMemberNumber,
  loans,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { audit, handle, insertInto, sql, type Handler, type Platform } from '@estes/infra';
import { z } from 'zod';
import { checkPlanCover } from '../insurance/checks.ts';
import { readSettings } from '../settings/settings.ts';
import { BORROWER, changedBorrower, gradeOf, readBorrowers } from './borrower.ts';

const viewOf = (borrower: loans.Borrower, settings: loans.Settings) => ({
  ...borrower,
  grade: gradeOf(borrower.creditReport?.score, settings),
});

export function borrowerHandlers({ db, call, once, awaitDelivery }: Platform): Handler[] {
  async function change(
    member: number,
    context: Context,
    how: (before: loans.Borrower, today: PlainDate) => loans.Borrower,
  ) {
    const { today } = await call(deposits.readLending, { member }, context);
    const view = await once(loans.getBorrower.output, context, async (tx) => {
      tx.lock(`borrower ${member}`);
      const old = (await readBorrowers(tx, [member]))(member);
      const borrower = how(old, today);
      tx.send(sql`${insertInto('borrowers', [{ member, particulars: BORROWER.write(borrower) }])}
        on conflict (member, credit_union_id) do update set particulars = excluded.particulars`);
      const [before, after] = [old, borrower].map((each) => z.encode(loans.borrower, each));
      const recordId = formatMemberNumber(member);
      audit(tx, context, { record: 'borrower', recordId, member, before, after });
      const { loanLimit: limit } = borrower;
      if (limit !== old.loanLimit) tx.emit(loans.limitChanged, { member, limit });
      return viewOf(borrower, await readSettings(tx));
    });
    await awaitDelivery(context, ['deposits']);
    return view;
  }

  return [
    handle(loans.getBorrower, async ({ number: member }, context) => {
      await call(deposits.readLending, { member }, context);
      return db.read(context, async (tx) =>
        viewOf((await readBorrowers(tx, [member]))(member), await readSettings(tx)),
      );
    }),
    handle(loans.updateBorrower, async ({ number, ...changes }, context) => {
      await checkPlanCover({ db, call }, number, changes.openEndPlan, context);
      return change(number, context, (before, today) => changedBorrower(before, changes, today));
    }),
    handle(loans.recordCreditReport, ({ number, ...scores }, context) =>
      change(number, context, (before, on) => ({ ...before, creditReport: { ...scores, on } })),
    ),
  ];
}
