import { deposits, lacking, loans, patched, type Input } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import type { Amendment } from '../actions/action.ts';
import { detailsIn, faultInDetails, stamped } from '../booking/particulars.ts';
import { inspecting } from '../inquiry/inspect.ts';
import { isBankrupt } from '../loan/classification.ts';
import { refusing, type Loan } from '../loan/loan.ts';
import { isOver } from '../state/state.ts';
import { impossible } from '../terms/apr.ts';
import { faultOfRule } from '../terms/repayment.ts';
import { transferAmountOf } from '../transfers/amount.ts';
import { changing, type Changing } from './change.ts';

type Update = Input<typeof loans.updateLoan>;

function lineAfter({ state, ...loan }: Loan, { creditLimit, expiresOn }: Update): Amendment {
  if (creditLimit === undefined && expiresOn === undefined) return {};
  if (!state.line) throw refusing('account_not_eligible', loan, 'is not a line of credit');
  const line = patched(state.line, { limit: creditLimit, expiresOn });
  if (line.expiresOn && line.expiresOn < state.openedOn) {
    throw impossible(`expiresOn: must not be before the line was opened, on ${state.openedOn}`);
  }
  const lastAction = line.limit === state.line.limit ? state.lastAction : 'limit_change';
  return { line, lastAction, ...(expiresOn !== undefined && { maturesOn: expiresOn }) };
}

/** A higher limit or a later expiry grants credit, as booking does. */
function grantsCredit({ state: { line } }: Loan, { creditLimit, expiresOn }: Update): boolean {
  if (!line) return false;
  const lastsLonger =
    line.expiresOn !== null && (expiresOn === null || (expiresOn ?? '') > line.expiresOn);
  return lastsLonger || (creditLimit ?? 0n) > line.limit;
}

function amendmentOf({ loan, today }: Changing, update: Update, details: loans.Details): Amendment {
  const { state } = loan;
  const { pledge, paysAhead, paymentRule, firstDelinquentOn } = update;
  if (paysAhead === false && state.dues.frequency !== 'monthly') {
    throw impossible('paysAhead: can be false only for a monthly loan');
  }
  if (pledge && isOver(state)) throw impossible('pledge: has no balance to secure');
  const unruly = paymentRule && faultOfRule(paymentRule, state.dues, state.maturesOn !== null);
  if (unruly) throw impossible(unruly);
  if (firstDelinquentOn && firstDelinquentOn > today) {
    throw impossible(`firstDelinquentOn: must not be after ${today}`);
  }
  const [keeps, hasNewPlan] = [
    isBankrupt(details),
    details.lateFeePlan !== loan.details.lateFeePlan,
  ];
  const lifted = state.keepsDelinquency && !keeps;
  return patched<Amendment>(lineAfter(loan, update), {
    ...{ pledge, paysAhead, paymentRule, firstDelinquentOn },
    keepsDelinquency: keeps === state.keepsDelinquency ? undefined : keeps,
    // Neither a new plan nor the end of a bankruptcy charges for what fell due before it.
    assessedThrough: hasNewPlan || lifted ? today : undefined,
  });
}

export function updateHandler(platform: Platform): Handler {
  return handle(loans.updateLoan, async (update, context) => {
    const { account, automaticTransfer: transfer } = update;
    if (transfer) {
      const amount = await inspecting(platform, account, context, ({ loan }) =>
        transferAmountOf({ ...loan, details: { ...loan.details, automaticTransfer: transfer } }),
      );
      const order = { from: transfer.from, member: account.member, amount };
      await platform.call(deposits.checkDonor, order, context);
    }
    return changing(platform, { account, context, shape: loans.loan }, async (change) => {
      const { desk, loan, today, settings, take, view } = change;
      const given = detailsIn(update);
      const fault = faultInDetails(given, { ...loan, settings });
      if (fault) throw fault;
      const forbidden = grantsCredit(loan, update) && lacking(context, 'loans.book');
      if (forbidden) throw forbidden;
      const details = stamped(patched(loan.details, given), today);
      const changes = amendmentOf(change, update, details);
      const isSameDonor =
        details.automaticTransfer?.from.member === loan.details.automaticTransfer?.from.member;
      desk.revise(loan.id, ({ file }) => ({
        details,
        file: {
          ...file,
          originalOfficer: file.originalOfficer ?? details.officer,
          missed: isSameDonor ? file.missed : 0n,
        },
      }));
      return Object.keys(changes).length > 0 ? take({ kind: 'amend', on: today, changes }) : view();
    });
  });
}
