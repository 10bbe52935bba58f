import { addMonths, loans, sumCents, type Context, type Input } from '@estes/contracts';
import { audit, handle, sql } from '@estes/infra';
import type { Handler, Platform, Transaction } from '@estes/infra';
import { findBatch } from '../batches/batch-store.ts';
import { readBorrowers } from '../borrowers/borrower.ts';
import { inspecting, orNoLoan } from '../inquiry/inspect.ts';
import { refusing, type Loan } from '../loan/loan.ts';
import { changing, onLoan, requireOpen, subjectOf, type Changing } from '../servicing/change.ts';
import { ageOn } from './billing.ts';
import { invalid, readInsurable, requireSold } from './checks.ts';
import { coverOf, insuredDebtOf, overMilitaryCap, planOf, purchasesOf } from './cover.ts';
import { priceOf } from './premium.ts';
import { totalsOf } from './totals.ts';

type Insurable = Awaited<ReturnType<typeof readInsurable>>;

/** By the method that the close uses. */
function costOf(
  loan: Loan,
  code: number,
  settings: loans.Settings,
  balance = loan.state.principal,
) {
  const withInterest =
    settings.premiumsOn === 'never' && settings.premiumsWithInterestOn !== 'never';
  const debt = insuredDebtOf(loan, balance);
  return purchasesOf(code, settings).map((bought) => ({
    ...{ risk: bought.risk, title: bought.tariff.title },
    amount: priceOf(bought, debt, withInterest ? 'with_interest' : 'balance').amount,
  }));
}

/** A line that owes nothing is quoted on its limit. */
const exposureOf = ({ state }: Loan): bigint => state.principal || (state.line?.limit ?? 0n);

async function viewOf(
  tx: Transaction,
  loan: Loan,
  settings: loans.Settings,
): Promise<loans.Insurance> {
  const cover = coverOf(loan, (await readBorrowers(tx, [loan.member]))(loan.member));
  const { premiums: latest } = loan.file;
  return {
    cover,
    source: cover && (loan.file.cover ? 'loan' : 'open_end_plan'),
    plan: (cover && planOf(cover.code, settings)?.code) ?? null,
    premiums: cover ? costOf(loan, cover.code, settings) : [],
    billedFor: latest?.billed.length ? latest.month : null,
  };
}

function requireInsurable({ loan, settings }: Changing, cover: loans.Cover, who: Insurable): void {
  const bought = purchasesOf(cover.code, settings);
  for (const risk of loans.risk.options) {
    const [purchase, elected] = [bought.find((each) => each.risk === risk), cover.insured[risk]];
    const places = purchase ? (purchase.joint ? 2 : 1) : 0;
    const ids = [...new Set([...elected, ...(elected.length < places ? [who.primary?.id] : [])])];
    if (ids.length !== places) {
      const count = ['nobody', 'one person', 'two people'][places] ?? '';
      throw invalid(`insured.${risk}: code ${cover.code} insures ${count}`);
    }
    for (const id of ids) {
      const party = who.all.find((each) => each.id === id);
      if (party?.kind !== 'person') {
        throw invalid(
          `insured.${risk}: must be the member, or a joint name, co-maker or guarantor`,
        );
      }
      const { minAge = 0, maxAge = Infinity, title = '' } = purchase?.tariff ?? {};
      const age = party.birthDate ? ageOn(party.birthDate, cover.effectiveOn) : minAge;
      if (age < minAge || age > maxAge) {
        throw refusing(
          'account_not_eligible',
          loan,
          `cannot have ${title} for someone aged ${age}`,
        );
      }
    }
  }
}

function chosen(change: Changing, order: Input<typeof loans.setInsurance>): loans.Cover {
  const { loan, settings, today } = change;
  const { code, disclosedOn, requestedOn, effectiveOn = today } = order;
  requireOpen(loan);
  requireSold('code', { code, present: loan.file.cover?.code }, settings);
  if (requestedOn > today) throw invalid(`requestedOn: must not be after ${today}`);
  if (disclosedOn > requestedOn) throw invalid('disclosedOn: must not be after the request');
  const latest = addMonths(today, 12);
  if (effectiveOn < requestedOn || effectiveOn > latest) {
    throw invalid(`effectiveOn: must be from ${requestedOn} to ${latest}`);
  }
  const balance = exposureOf(loan);
  const premium = sumCents(costOf(loan, code, settings, balance), ({ amount }) => amount);
  const refusal = overMilitaryCap(loan, { premium, balance }, settings, today);
  if (refusal) throw refusal;
  const { insured = { life: [], disability: [] } } = order;
  return { code, effectiveOn, insured, disclosedOn, requestedOn };
}

function covering(change: Changing, cover: loans.Cover | null, context: Context) {
  const { tx, desk, loan, settings } = change;
  desk.revise(loan.id, ({ file }) => ({ file: { ...file, cover } }));
  const [before, after] = [loan.file.cover ?? {}, cover ?? {}];
  audit(tx, context, { ...subjectOf(loan), record: 'loan_insurance', before, after });
  return viewOf(tx, desk.loan(loan.id), settings);
}

export function insuranceHandlers(platform: Platform): Handler[] {
  const { db, call } = platform;
  return [
    handle(loans.getInsurance, ({ account }, context) =>
      inspecting(platform, account, context, ({ tx, loan, settings }) =>
        viewOf(tx, loan, settings),
      ),
    ),

    handle(loans.quoteInsurance, ({ account, code }, context) =>
      inspecting(platform, account, context, ({ loan, settings }) => ({
        plan: requireSold('code', { code, present: loan.file.cover?.code }, settings).code,
        premiums: costOf(loan, code, settings, exposureOf(loan)),
      })),
    ),

    handle(loans.setInsurance, async (order, context) => {
      const { account } = order;
      const who = await orNoLoan(account, readInsurable(call, account, context));
      return changing(
        platform,
        { account, context, shape: loans.setInsurance.output },
        (change) => {
          const cover = chosen(change, order);
          requireInsurable(change, cover, who);
          return covering(change, cover, context);
        },
      );
    }),

    onLoan(platform, loans.cancelInsurance, (change, _, context) =>
      covering(change, null, context),
    ),

    handle(loans.totalPremiums, ({ id }, context) =>
      db.read(context, async (tx) => {
        await findBatch(tx, id);
        const lines = await tx.query<Pick<loans.BatchLine, 'figures'>>(sql`
          select figures from batch_lines where batch_id = ${id} and moved > 0 and figures ? 'plan'`);
        return totalsOf(lines.map(({ figures }) => figures));
      }),
    ),
  ];
}
