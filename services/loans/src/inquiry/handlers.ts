import {
  addDays,
  addMonths,
  deposits,
  id as idForm,
  loans,
  pageOf,
  readCursor,
  Refusal,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Sql } from '@estes/infra';
import { readPapers } from '../collateral/papers.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import { readLoans } from '../loan/loan-store.ts';
import { numberOf } from '../loan/loan.ts';
import { viewOf } from '../loan/view.ts';
import { readSettings } from '../settings/settings.ts';
import { dailyInterestOn, standingOn } from '../state/standing.ts';
import { debtOf } from '../state/state.ts';
import { scheduleOf } from '../terms/schedule.ts';
import { inspecting, inspectingMember } from './inspect.ts';

const MAX_QUOTE_MONTHS = 12;

function conditionOf(
  { only, days }: Input<typeof loans.listLoans>,
  settings: loans.Settings,
  today: PlainDate,
): Sql {
  const lateBy = (late: number): Sql => sql`next_due_on <= ${addDays(today, -late)}`;
  switch (only) {
    case 'open':
    case 'charged_off':
      return sql`status = ${only}`;
    case 'delinquent':
      return sql`status = 'open' and ${lateBy(days ?? 1)}`;
    case 'charge_off_candidates':
      return sql`status = 'open' and case when state -> 'line' = 'null'
        then ${lateBy(settings.closedEndChargeOffDays)} else ${lateBy(settings.openEndChargeOffDays)} end`;
    case 'balloons_due':
      return sql`status = 'open' and principal > 0 and state -> 'balloon' = 'true'
        and state ->> 'maturesOn' <= ${addDays(today, days ?? 90)}`;
  }
}

export function inquiryHandlers(platform: Platform): Handler[] {
  const { db, call } = platform;
  return [
    handle(loans.getLoan, ({ account }, context) =>
      inspecting(platform, account, context, (seen) => viewOf(seen.loan, seen)),
    ),

    handle(loans.listLoansOfMember, ({ number }, context) =>
      inspectingMember(platform, number, context, (seen) => {
        return { items: seen.loans.map((loan) => viewOf(loan, seen)), nextCursor: null };
      }),
    ),

    handle(loans.listLoans, async (input, context) => {
      const after = readCursor(idForm, input.cursor);
      const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
      await catchUp(call, context);
      return db.read(context, async (tx) => {
        const settings = await readSettings(tx);
        const where = sql`${conditionOf(input, settings, today)} ${after ? sql`and id > ${after}` : sql``}`;
        const found = await readLoans(tx, where, { limit: input.limit + 1 });
        const views = found.map((loan) => viewOf(loan, { today, settings }));
        return pageOf(views, input.limit, ({ id }) => id);
      });
    }),

    handle(loans.getPayoff, ({ account, on: asked }, context) =>
      inspecting(platform, account, context, ({ loan, today }) => {
        const [on, latest] = [asked ?? today, addMonths(today, MAX_QUOTE_MONTHS)];
        if (on < today || on > latest) {
          throw new Refusal('invalid_request', `on: must be from ${today} to ${latest}.`);
        }
        const debt = debtOf(loan.state);
        return {
          ...{ on, principal: debt.principal, interest: loans.interestOn(debt, on) },
          ...{ lateFees: debt.lateFees, payoff: loans.payoffOn(debt, on) },
          dailyInterest: dailyInterestOn(debt, on),
        };
      }),
    ),

    handle(loans.getSchedule, ({ account }, context) =>
      inspecting(platform, account, context, async ({ tx, loan, today }) => {
        const { disclosure } = await readPapers(tx, loan.id);
        return { items: scheduleOf(loan.state, today), nextCursor: null, disclosure };
      }),
    ),

    handle(loans.summarizeLoans, async ({ members }, context) => {
      const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
      const where = sql`member = any (${members}) and status <> 'purged'`;
      return (await db.read(context, (tx) => readLoans(tx, where))).map((loan) => ({
        ...{ accountNumber: numberOf(loan), balance: loan.state.principal },
        pastDue: standingOn(loan.state, today).daysLate > 0,
        inCollections: loan.details.collector !== null && !loan.state.closedOn,
        chargedOff: loan.state.chargeOff !== null,
      }));
    }),
  ];
}
