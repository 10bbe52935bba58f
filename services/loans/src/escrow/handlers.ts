import {
  formatAccountNumber,
  id as anId,
  loans,
  pageOf,
  readCursor,
  Refusal,
  type AccountNumber,
  type Context,
  type deposits,
  type Input,
} from '@estes/contracts';
import { audit, handle, sql } from '@estes/infra';
import type { Handler, Platform, Transaction } from '@estes/infra';
import { z } from 'zod';
import { inspecting } from '../inquiry/inspect.ts';
import { numbered, readLoans } from '../loan/loan-store.ts';
import { refusing, type Loan } from '../loan/loan.ts';
import type { Viewpoint } from '../loan/view.ts';
import { changing, requireOpen, requireSettled, subjectOf } from '../servicing/change.ts';
import type { Changing } from '../servicing/change.ts';
import { analysisOf } from './analysis.ts';
import { faultOfBill } from './bills.ts';
import { faultOfShare, termsOf } from './linking.ts';
import { isPaidOff } from './refunds-job.ts';
import { beginYear, linkOf, reviseEscrow, unlink, type Linked, type Moment } from './statements.ts';
import { readShares } from './store.ts';

type ShareOf = (share: AccountNumber) => deposits.AccountView | undefined;
type Seen = Viewpoint & { readonly tx: Transaction; readonly loan: Loan };

function requireLink(loan: Loan): Linked {
  const link = linkOf(loan);
  if (link) return link;
  throw refusing('escrow_not_found', loan, 'has no escrow');
}

function requireOwing(loan: Loan): void {
  requireOpen(loan);
  if (isPaidOff(loan)) throw refusing('account_closed', loan, 'has been paid off');
}

async function admitted(
  seen: Seen,
  { account, share: number, ...given }: Input<typeof loans.setEscrow>,
  shareOf: ShareOf,
): Promise<loans.EscrowTerms> {
  const { tx, loan } = seen;
  requireOwing(loan);
  const share = shareOf(number);
  if (!share) {
    throw new Refusal('account_not_found', `There is no share ${formatAccountNumber(number)}.`);
  }
  const others = await readLoans(tx, sql`member = ${loan.member} and status <> 'purged'`);
  const unfit = faultOfShare(loan, share, others);
  if (unfit) throw refusing('account_not_eligible', number, unfit);
  const terms = termsOf(loan, given);
  if ('field' in terms) throw new Refusal('invalid_request', `${terms.field}: ${terms.message}.`);
  for (const [at, bill] of terms.bills.entries()) {
    const fault = faultOfBill(bill, seen);
    if (fault)
      throw new Refusal('invalid_request', `bills.${at}.${fault.field}: ${fault.message}.`);
  }
  return terms;
}

function viewOf(
  loan: Loan,
  { today: on, settings }: Viewpoint,
  shareOf: ShareOf,
): loans.EscrowView {
  const [{ share, escrow }, { state }] = [requireLink(loan), loan];
  const { method, cushionMonths, extraFraction, bills, yearFrom, refundDue } = escrow;
  const balance = shareOf(share)?.balance ?? 0n;
  return {
    ...{ method, cushionMonths, extraFraction, bills, yearFrom, refundDue, share, balance },
    ...{ escrowPayment: state.escrowPayment },
    totalPayment: state.dues.payment + state.escrowPayment,
    analysis: analysisOf(state, escrow, { on, balance, settings }),
  };
}

function audited({ file: { escrow, escrowSuffix } }: Loan): object {
  if (!escrow) return {};
  const { bills, ...terms } = z.encode(loans.escrowTerms, escrow);
  const each = Object.fromEntries(bills.map(({ code, ...bill }) => [code, bill]));
  return { suffix: escrowSuffix, ...terms, bills: each };
}

export function escrowHandlers(platform: Platform): Handler[] {
  const { db } = platform;

  /** `momentAt` is for a change that depends on the share's balance, and on all that the loan owes. */
  async function change<S extends z.ZodType>(
    request: { account: AccountNumber; share?: AccountNumber; context: Context; shape: S },
    how: (
      change: Changing & { shareOf: ShareOf; momentAt: (share: AccountNumber) => Moment },
    ) => Promise<z.output<S>>,
  ): Promise<z.output<S>> {
    const { account, share = account, context } = request;
    const [seen] = await db.read(context, (tx) => readLoans(tx, numbered(account)));
    const shareOf = await readShares(platform, [account.member, share.member], context);
    return changing(platform, request, async (about) => {
      const { tx, desk, loan, today: on, settings } = about;
      tx.lock(`escrow ${loan.member}`);
      function momentAt(number: AccountNumber): Moment {
        requireSettled(about);
        if (seen && seen.state.totals.escrow !== loan.state.totals.escrow) {
          throw refusing('account_in_use', loan, 'has just been paid, so try again');
        }
        const voucher = about.voucher({ description: 'Change of escrow' });
        return { desk, settings, on, voucher, balance: shareOf(number)?.balance ?? 0n };
      }
      const answer = await how({ ...about, shareOf, momentAt });
      const [before, after] = [loan, desk.loan(loan.id)].map(audited);
      audit(tx, context, { ...subjectOf(loan), record: 'escrow', before, after });
      return answer;
    });
  }

  return [
    handle(loans.quoteEscrow, async (order, context) => {
      const { account, share } = order;
      const shareOf = await readShares(platform, [share.member], context);
      return inspecting(platform, account, context, async (seen) => {
        const terms = await admitted(seen, order, shareOf);
        const { loan, today: on, settings } = seen;
        const balance = shareOf(share)?.balance ?? 0n;
        return analysisOf(loan.state, terms, { on, settings, balance });
      });
    }),

    handle(loans.setEscrow, (order, context) => {
      const { account, share } = order;
      return change({ account, share, context, shape: loans.setEscrow.output }, async (about) => {
        const { desk, loan, shareOf, momentAt } = about;
        const [terms, link] = [await admitted(about, order, shareOf), linkOf(loan)];
        if (link && link.share.suffix !== share.suffix) {
          const present = formatAccountNumber(link.share);
          throw refusing('account_in_use', loan, `has its escrow in ${present}. End that first`);
        }
        if (link) reviseEscrow(desk, loan.id, () => terms);
        else await beginYear(momentAt(share), loan, { share, terms });
        return viewOf(desk.loan(loan.id), about, shareOf);
      });
    }),

    handle(loans.getEscrow, async ({ account }, context) => {
      const shareOf = await readShares(platform, [account.member], context);
      return inspecting(platform, account, context, (seen) => viewOf(seen.loan, seen, shareOf));
    }),

    handle(loans.analyzeEscrow, ({ account }, context) =>
      change({ account, context, shape: loans.escrowStatement }, ({ loan, momentAt }) => {
        const { share, escrow: terms } = requireLink(loan);
        requireOwing(loan);
        return beginYear(momentAt(share), loan, { share, terms });
      }),
    ),

    handle(loans.endEscrow, ({ account }, context) =>
      change({ account, context, shape: loans.escrowStatement }, ({ loan, momentAt }) => {
        const link = requireLink(loan);
        return unlink(momentAt(link.share), loan, link);
      }),
    ),

    handle(loans.listEscrowStatements, ({ account, cursor, limit }, context) =>
      inspecting(platform, account, context, async ({ tx, loan }) => {
        const before = readCursor(anId, cursor);
        const rows = await tx.query<{ figures: object }>(sql`
          select figures from escrow_statements where loan_id = ${loan.id}
            ${before ? sql`and id < ${before}` : sql``} order by id desc limit ${limit + 1}`);
        const statements = rows.map(({ figures }) => loans.escrowStatement.parse(figures));
        return pageOf(statements, limit, ({ id }) => id);
      }),
    ),

    handle(loans.listEscrowChecks, async ({ date, account, cursor, limit }, context) => {
      const before = readCursor(anId, cursor);
      const earlier = sql`and (business_date, id) <
        (select business_date, id from escrow_checks where id = ${before})`;
      const rows = await db.read(context, (tx) =>
        tx.query<{ particulars: object }>(sql`
          select particulars from escrow_checks where true ${before ? earlier : sql``}
            ${date ? sql`and business_date = ${date}` : sql``}
            ${account ? sql`and loan_id in (select id from loans where ${numbered(account)})` : sql``}
          order by business_date desc, id desc limit ${limit + 1}`),
      );
      const checks = rows.map(({ particulars }) => loans.escrowCheck.parse(particulars));
      return pageOf(checks, limit, ({ id }) => id);
    }),
  ];
}
