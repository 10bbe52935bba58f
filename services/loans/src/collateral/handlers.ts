import { loans, type Output } from '@estes/contracts';
import { audit, handle, type Handler, type Platform } from '@estes/infra';
import { z } from 'zod';
import { inspecting } from '../inquiry/inspect.ts';
import type { Loan } from '../loan/loan.ts';
import { onLoan, subjectOf } from '../servicing/change.ts';
import { debtOf } from '../state/state.ts';
import { loanToValue } from './loan-to-value.ts';
import { papers, readPapers, writePapers, type Papers } from './papers.ts';

function securityOf({ state }: Loan, its: Papers): Output<typeof loans.getCollateral> {
  const { collateral: items, originalLoanToValue } = its;
  const isPaid = state.line
    ? state.closedOn !== null
    : loans.payoffOn(debtOf(state), state.asOf) === 0n;
  return {
    ...{ items, nextCursor: null, originalLoanToValue },
    loanToValue: loanToValue(state.principal, items),
    releaseDue: isPaid && items.some(({ releasedOn }) => !releasedOn),
  };
}

const audited = (its: Papers): object =>
  Object.fromEntries(z.encode(papers, its).collateral.entries());

export function collateralHandlers(platform: Platform): Handler[] {
  return [
    handle(loans.getCollateral, ({ account }, context) =>
      inspecting(platform, account, context, async ({ tx, loan }) =>
        securityOf(loan, await readPapers(tx, loan.id)),
      ),
    ),
    onLoan(platform, loans.setCollateral, async ({ tx, loan }, { items }, context) => {
      const before = await readPapers(tx, loan.id);
      const after = { ...before, collateral: items };
      writePapers(tx, loan.id, after);
      const subject = { ...subjectOf(loan), record: 'collateral' };
      audit(tx, context, { ...subject, before: audited(before), after: audited(after) });
      return securityOf(loan, after);
    }),
  ];
}
