import { conversion, loans, type deposits, type EventData } from '@estes/contracts';
import { audit, newId, type Delivered, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { papers } from '../collateral/papers.ts';
import { Desk } from '../desk/desk.ts';
import { netted, partsOf } from '../desk/legs.ts';
import { lineOf } from '../desk/postings.ts';
import { entryOf, voucherOf, type Voucher } from '../desk/voucher.ts';
import type { Loan } from '../loan/loan.ts';
import { auditedOf, subjectOf } from '../servicing/change.ts';
import { ACCOUNTS_PAYABLE, DEFERRED_DEALER_FEES } from '../close/dealer-fee.ts';
import { loanOf, note } from './note.ts';

function bringForward(desk: Desk, loan: Loan, by: Voucher): void {
  const { id, state, controlAccount, accrued } = loan;
  const voucher: Voucher = { ...by, purpose: 'conversion', description: 'Balance brought forward' };
  const parts = partsOf({ before: { ...state, principal: 0n }, after: state });
  const line = lineOf(voucher, by.businessDate, parts);
  const code = loans.CODES.journal_voucher;
  desk.post(id, { ...line, kind: 'conversion', code }, { balance: state.principal, accrued });
  const legs = netted([
    [controlAccount, state.principal],
    [loans.ACCRUED_INTEREST, accrued],
    [conversion.CLEARING_ACCOUNT, -state.principal - accrued],
  ]);
  desk.enter(entryOf(voucher, legs));
}

/** Makes the loans that the gate has opened. The proceeds of each follow as an entry. */
export function openLoans(
  tx: Transaction,
  events: readonly Delivered<EventData<typeof deposits.loanOpened>>[],
  at: Date,
): void {
  const desk = new Desk(tx, []);
  const [kept, figures]: [object[], object[]] = [[], []];
  for (const { data } of events) {
    const { accountNumber, businessDate, by } = data;
    const its = note.parse(data.note);
    const loan = loanOf(its, accountNumber);
    desk.add(loan);
    kept.push({ loanId: loan.id, ...z.encode(papers, its.papers) });
    const voucher = voucherOf(by, { businessDate, at, description: 'Dealer fee' });
    if (its.converted) {
      bringForward(desk, loan, voucher);
      figures.push(
        ...its.converted.figures.map((each) => ({ loanId: loan.id, id: newId(), ...each })),
      );
      continue;
    }
    const fee = loan.file.dealerFee?.amount ?? 0n;
    desk.enter(
      entryOf(
        voucher,
        netted([
          [DEFERRED_DEALER_FEES, fee],
          [ACCOUNTS_PAYABLE, -fee],
        ]),
      ),
    );
    const context = { ...by, creditUnionId: tx.creditUnionId };
    audit(tx, context, { ...subjectOf(loan), after: auditedOf(loan) });
  }
  desk.save();
  tx.insert('papers', kept);
  tx.insert('year_figures', figures);
}
