import { deposits, isOutage, loans, orThrow, sumCents, type Context } from '@estes/contracts';
import { handle, newId, type Handler, type Platform } from '@estes/infra';
import { z } from 'zod';
import { readBorrowers } from '../borrowers/borrower.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import { readProducts } from '../settings/products.ts';
import { readSettings } from '../settings/settings.ts';
import { aprOf, flowsOf, isWithinTolerance } from '../terms/apr.ts';
import { applyFor, priced } from './application.ts';

const plan = z.object({
  order: deposits.openLoan.input,
  figures: loans.bookLoan.output.omit({
    ...{ accountNumber: true, status: true, businessDate: true, transactionId: true },
  }),
});

export function bookingHandlers({ db, call, once, awaitDelivery }: Platform): Handler[] {
  /** The loan is made, and will be whole by itself. An outage only delays that. */
  async function isWhole(context: Context): Promise<boolean> {
    try {
      await catchUp(call, context);
      await awaitDelivery(context, ['deposits']);
      return true;
    } catch (error) {
      if (isOutage(error)) return false;
      throw error;
    }
  }

  return [
    // The plan is stored under the key, so that a repeat asks the gate for the very same loan.
    handle(loans.bookLoan, async (request, context) => {
      const { number: member } = request;
      const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
      const { order, figures } = await once(plan, context, async (tx) => {
        const [products, settings] = await Promise.all([readProducts(tx), readSettings(tx)]);
        const borrower = (await readBorrowers(tx, [member]))(member);
        const [id, openedBy] = [newId(), context.employee?.tellerNumber ?? context.actor];
        const lender = { products, settings, today, borrower, id, openedBy };
        const { order, made } = orThrow(applyFor(request, lender));
        const { disclosure, proceeds, warnings, state } = made;
        const { payment, firstDueOn: firstPaymentDate } = state.dues;
        const dates = { firstPaymentDate, maturityDate: state.maturesOn };
        return { order, figures: { id, payment, proceeds, warnings, ...dates, ...disclosure } };
      });
      const {
        id: transactionId,
        status,
        ...opened
      } = await call(deposits.openLoan, order, context);
      const whole = await isWhole({ ...context, deadline: undefined });
      return { ...figures, ...opened, transactionId, status: whole ? status : 'pending' };
    }),

    handle(loans.quote, async ({ advanceDate, ...offer }, context) => {
      const today = advanceDate ?? (await call(deposits.getBusinessDay, {}, context)).postingDate;
      const [products, settings] = await db.read(context, (tx) =>
        Promise.all([readProducts(tx), readSettings(tx)]),
      );
      const made = orThrow(priced(offer, { products, settings, today }, { drawn: true }));
      const { disclosure, proceeds, schedule, warnings, state } = made;
      const terms = { payment: state.dues.payment, maturityDate: state.maturesOn };
      return { ...disclosure, ...terms, proceeds, schedule, warnings };
    }),

    handle(loans.calculateApr, ({ amountFinanced, advanceDate, payments, disclosedApr }) => {
      const flows = orThrow(flowsOf(payments));
      const solved = orThrow(aprOf(amountFinanced, advanceDate, flows));
      const totalOfPayments = sumCents(flows, ({ amount }) => amount);
      return Promise.resolve({
        ...{ apr: solved.apr, unitPeriod: solved.unitPeriod, totalOfPayments },
        financeCharge: totalOfPayments - amountFinanced,
        withinTolerance: disclosedApr ? isWithinTolerance(solved, disclosedApr) : undefined,
      });
    }),
  ];
}
