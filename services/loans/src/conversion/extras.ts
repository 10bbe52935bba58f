/** The insurance and the escrow of converted loans. A check is the same work on a desk that is not saved. */
import {
  addMonths,
  conversion,
  deposits,
  formatAccountNumber,
  loans,
  onDayOfMonth,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { Desk } from '../desk/desk.ts';
import { voucherOf } from '../desk/voucher.ts';
import { faultOfBill } from '../escrow/bills.ts';
import { faultOfShare, termsOf } from '../escrow/linking.ts';
import { newEscrow, reviseEscrow } from '../escrow/statements.ts';
import { readShares } from '../escrow/store.ts';
import { monthOf } from '../insurance/billing.ts';
import { planOf } from '../insurance/cover.ts';
import { readLoans } from '../loan/loan-store.ts';
import { statusOf, type Loan } from '../loan/loan.ts';
import type { Viewpoint } from '../loan/view.ts';
import { readSettings } from '../settings/settings.ts';

type Fault = Omit<conversion.Finding, 'line'> | undefined;
type Place = Viewpoint & { readonly desk: Desk; readonly loan: Loan };

const fault = (field: string, message: string): Fault => ({ field, message });

function insure(row: conversion.Row<typeof conversion.loanInsurance>, place: Place): Fault {
  const { desk, loan, settings, today } = place;
  const { code, effectiveOn, requestedOn = null, monthEndBalance = loan.state.principal } = row;
  if (!planOf(code, settings)) return fault('code', 'is in no insurance plan');
  if (loan.file.cover) return fault('accountNumber', 'already has a cover');
  const insured = { life: [], disability: [] };
  const cover = { code, effectiveOn, requestedOn, disclosedOn: null, insured };
  const billed = row.billed ? loans.risk.options : [];
  const premiums = { month: monthOf(today), balance: monthEndBalance, billed };
  desk.revise(loan.id, ({ file }) => ({ file: { ...file, cover, premiums } }));
  return undefined;
}

function addBill(row: conversion.Row<typeof conversion.escrowBills>, place: Place): Fault {
  const { code, kind, payee, amount, dueOn, reference } = row;
  const bills = place.loan.file.escrow?.bills;
  const everyMonths = loans.bill.shape.everyMonths.safeParse(row.everyMonths).data;
  if (!bills) return fault('accountNumber', 'has no escrow');
  if (!everyMonths) return fault('everyMonths', 'must be 1, 3, 6 or 12');
  if (bills.some((each) => each.code === code))
    return fault('code', 'is already a bill of the loan');
  if (bills.length === loans.MAX_BILLS) return fault('code', `is beyond ${loans.MAX_BILLS} bills`);
  const bill = { code, kind, payee, amount, dueOn, everyMonths, reference };
  const unfit = faultOfBill(bill, place);
  if (!unfit) reviseEscrow(place.desk, place.loan.id, () => ({ bills: [...bills, bill] }));
  return unfit;
}

export function extrasHandlers(platform: Platform): Handler[] {
  const { db, call, once, awaitDelivery, now } = platform;

  async function load<Row extends { line: number; account: AccountNumber }>(
    { mode, rows }: conversion.Batch<Row>,
    context: Context,
    take: (row: Row, place: Place) => Fault | Promise<Fault>,
  ): Promise<conversion.BatchOutcome> {
    const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
    const owners = rows.map(({ account }) => account.member);
    async function work(tx: Transaction): Promise<conversion.BatchOutcome> {
      const where = sql`member = any (${owners}) and status <> 'purged'`;
      const stored = await readLoans(tx, where, { lock: mode === 'load' });
      const [desk, settings] = [new Desk(tx, stored), await readSettings(tx)];
      const open = stored.filter((loan) => statusOf(loan) === 'open');
      const ids = new Map(open.map((loan) => [formatAccountNumber(loan), loan.id]));
      const faults: conversion.Finding[] = [];
      for (const row of rows) {
        const id = ids.get(formatAccountNumber(row.account));
        const found = id
          ? await take(row, { desk, loan: desk.loan(id), settings, today })
          : fault('accountNumber', 'is not an open loan');
        if (found) faults.push({ line: row.line, ...found });
      }
      if (mode === 'load') desk.save();
      return { faults, warnings: [], placed: [] };
    }
    if (mode === 'check') return db.read(context, work);
    const outcome = await once(conversion.batchOutcome, context, work);
    await awaitDelivery(context, ['deposits']);
    return outcome;
  }

  return [
    handle(conversion.loanInsurance.load, (batch, context) => load(batch, context, insure)),
    handle(conversion.escrowBills.load, (batch, context) => load(batch, context, addBill)),

    handle(conversion.escrows.load, async (batch, context) => {
      const owners = batch.rows.map(({ account }) => account.member);
      const shareOf = await readShares(platform, owners, context);
      return load(batch, context, async (row, { desk, loan, today: on }) => {
        const { suffix, escrowPayment, method, cushionMonths, extraFraction } = row;
        const share = shareOf({ member: loan.member, suffix });
        if (loan.file.escrow) return fault('accountNumber', 'already has an escrow');
        if (!share) return fault('suffix', 'is not a share of the member');
        const unfit = faultOfShare(loan, share, desk.loans);
        if (unfit) return fault('suffix', unfit);
        const terms = termsOf(loan, { method, cushionMonths, extraFraction });
        if ('field' in terms) return terms;
        const [yearFrom, latest] = [onDayOfMonth(row.yearFrom, 1), addMonths(on, 3)];
        if (yearFrom > latest) return fault('yearFrom', `must not be after ${latest}`);

        const escrow = newEscrow(loan, terms, { on, yearFrom, balance: share.balance });
        desk.revise(loan.id, ({ file }) => ({ file: { ...file, escrow, escrowSuffix: suffix } }));
        const voucher = voucherOf(context, { businessDate: on, at: now(), description: 'Escrow' });
        await desk.act(loan.id, { kind: 'amend', on, changes: { escrowPayment } }, voucher);
        return undefined;
      });
    }),
  ];
}
