import {
  addMonths,
  deposits,
  formatCents,
  loans,
  members,
  sumCents,
  bureau,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import { dayIn, type LoanJob, type Result, type Run, type Work } from '../batches/job.ts';
import { readBorrowers } from '../borrowers/borrower.ts';
import type { Desk } from '../desk/desk.ts';
import { voucherOf } from '../desk/voucher.ts';
import type { Loan } from '../loan/loan.ts';
import { PREMIUMS_PAYABLE } from '../servicing/postings.ts';
import { hasAgeLimits, monthOf, premiumsOf, type Occasion, type Premium } from './billing.ts';
import { coverOf, hasRate, isUnderOpenEndPlan, purchasesOf } from './cover.ts';
import type { Method } from './premium.ts';

interface Kind {
  readonly day: 'premiumsOn' | 'premiumsWithInterestOn' | 'debtProtectionOn';
  readonly method: Method;
}

/** The insurance codes that the run bills. */
function codesIn({ day }: Kind, { options: { plans }, settings }: Run): number[] {
  const isChosen = (plan: loans.InsurancePlan): boolean =>
    plans
      ? plans === 'all' || plans.includes(plan.code)
      : (plan.debtProtection !== undefined) === (day === 'debtProtectionOn');
  return settings.insurancePlans
    .filter((plan) => plan.compute && isChosen(plan))
    .flatMap(loans.codesOf)
    .filter((code) => purchasesOf(code, settings).some(({ tariff }) => hasRate(tariff)));
}

/** The close bills for the day that was scheduled, which may be a closed day of the next month. */
function dateOf(kind: Kind, run: Run): PlainDate {
  const day = run.settings[kind.day];
  return (run.isLast && day !== 'never' ? dayIn(day, run) : undefined) ?? run.date;
}

async function readBirthDates(
  { platform: { call }, context }: Work,
  insured: readonly { loan: Loan; cover: loans.Cover }[],
): Promise<(member: number) => Occasion['birthDateOf']> {
  if (insured.length === 0) return () => () => undefined;
  const asked = { members: insured.map(({ loan }) => loan.member), partyIds: [] };
  const { names } = await call(members.findOwners, asked, context);
  const primaries = new Map(
    names.flatMap(({ member, suffix, partyId }) => (suffix === null ? [[member, partyId]] : [])),
  );
  const elected = insured.flatMap(({ cover }) => Object.values(cover.insured).flat());
  const ids = [...new Set([...primaries.values(), ...elected])];
  const parties = await call(members.describeParties, { ids }, context);
  const born = new Map(parties.map(({ partyId, birthDate }) => [partyId, birthDate]));
  return (member) => (partyId) => born.get(partyId ?? primaries.get(member) ?? '');
}

function codeOf({ plan, risk }: Premium): number {
  return loans.CODES[plan.debtProtection ? 'debt_protection' : (`${risk}_insurance` as const)];
}

function figuresOf(premium: Premium): Result['figures'] {
  const { risk, plan, tariff, rate, term, amount, barred, lacksBirthDate } = premium;
  return {
    ...{ plan: plan.code, [`${risk}Cover`]: tariff.title, [`${risk}Rate`]: rate },
    ...(barred ? { [`${risk}Outcome`]: barred } : { [`${risk}Premium`]: formatCents(amount) }),
    ...(term && { term: String(term) }),
    ...(lacksBirthDate && { warning: 'no_birth_date' }),
  };
}

async function bill(
  desk: Desk,
  { platform, context, run }: Work,
  { loan, branch, ...occasion }: Occasion & { loan: Loan; branch: number },
): Promise<Result> {
  const { on, balance = 0n, cover, settings } = occasion;
  const { businessDate } = run;
  const premiums = premiumsOf(loan, occasion);
  const due = premiums.filter(({ barred, amount }) => !barred && amount > 0n);
  for (const premium of due) {
    const [code, { amount, tariff }] = [codeOf(premium), premium];
    const voucher = voucherOf(
      { actor: context.actor, channel: 'system' },
      {
        ...{ businessDate, at: platform.now(), code, purpose: 'insurance' },
        description: `${tariff.title} for ${monthOf(on)}`,
        branch: settings.premiumsPostTo === 'member_branch' ? branch : bureau.MAIN_BRANCH,
        funding: { ledgerAccount: PREMIUMS_PAYABLE, amount: -amount },
      },
    );
    const effective = on > businessDate ? on : businessDate;
    await desk.act(loan.id, { kind: 'advance', on: effective, amount, code }, voucher);
    desk.revise(loan.id, ({ file }) => {
      const earlier = file.premiums?.month === monthOf(on) ? file.premiums.billed : [];
      const billed = [...earlier, premium.risk];
      return { file: { ...file, premiums: { month: monthOf(on), balance, billed } } };
    });
  }
  const barred = premiums.find((each) => each.barred)?.barred;
  return {
    donor: null,
    wanted: sumCents(premiums, ({ amount }) => amount),
    moved: sumCents(due, ({ amount }) => amount),
    outcome: due.length === 0 ? (barred ?? 'nothing_due') : barred ? 'short' : 'posted',
    figures: {
      ...{ code: String(cover.code), branch: String(branch), balance: formatCents(balance) },
      ...Object.fromEntries(premiums.flatMap((each) => Object.entries(figuresOf(each)))),
    },
  };
}

const NOT_COVERED: Result = {
  donor: null,
  wanted: 0n,
  moved: 0n,
  outcome: 'no_cover',
  figures: {},
};

const premiumJob = (kind: Kind): LoanJob => ({
  isDue({ [kind.day]: day }, period) {
    return day !== 'never' && dayIn(day, period) !== undefined;
  },

  candidates(run) {
    const codes = codesIn(kind, run).map(String);
    return sql`principal > 0 and coalesce(file -> 'cover' ->> 'code', (
      select particulars -> 'openEndPlan' ->> 'insurance' from borrowers
      where borrowers.member = loans.member)) = any (${codes}::text[])`;
  },

  itemsOf: (loan, run) =>
    loan.file.cover || isUnderOpenEndPlan(loan) ? [{ item: dateOf(kind, run), rank: '' }] : [],

  async work(work) {
    const { platform, context, run, tasks } = work;
    const { settings, businessDate } = run;
    const on = (tasks[0]?.item ?? run.date) as PlainDate;
    const owners = [...new Set(tasks.map(({ loan }) => loan.member))];
    const [borrowerOf, ends] = await platform.db.read(context, (tx) =>
      Promise.all([
        readBorrowers(tx, owners),
        tx.query<{ loanId: string; balance: Cents }>(sql`
          select loan_id, balance from month_ends
          where loan_id = any (${tasks.map(({ loan }) => loan.id)})
            and month = ${monthOf(addMonths(on, -1))}`),
      ]),
    );
    const limited = tasks.flatMap(({ loan }) => {
      const cover = coverOf(loan, borrowerOf(loan.member));
      const bought = cover ? purchasesOf(cover.code, settings) : [];
      return cover && bought.some(({ tariff }) => hasAgeLimits(tariff)) ? { loan, cover } : [];
    });
    const birthDatesOf = await readBirthDates(work, limited);
    const branches = await platform.call(deposits.readBranches, { members: owners }, context);

    function balanceOf({ id, file, state }: Loan): Cents | undefined {
      if (file.premiums?.month === monthOf(on)) return file.premiums.balance;
      const ended = ends.find(({ loanId }) => loanId === id)?.balance;
      // The month before has not been ended yet, and the present balance is the one that it will have.
      return ended ?? (monthOf(on) > monthOf(businessDate) ? state.principal : undefined);
    }

    return async (desk) => {
      const [results, codes]: [Result[], number[]] = [[], codesIn(kind, run)];
      for (const task of tasks) {
        const loan = desk.loan(task.loan.id);
        const cover = coverOf(loan, borrowerOf(loan.member));
        if (!cover || !codes.includes(cover.code)) {
          results.push(NOT_COVERED);
          continue;
        }
        const branch = branches.find(({ member }) => member === loan.member)?.branch;
        const occasion = { on, settings, cover, method: kind.method, balance: balanceOf(loan) };
        const whose = { loan, birthDateOf: birthDatesOf(loan.member) };
        results.push(
          await bill(desk, work, { ...occasion, ...whose, branch: branch ?? bureau.MAIN_BRANCH }),
        );
      }
      return results;
    };
  },
});

export const PREMIUM_JOBS = {
  premiums: premiumJob({ day: 'premiumsOn', method: 'balance' }),
  premiums_with_interest: premiumJob({ day: 'premiumsWithInterestOn', method: 'with_interest' }),
  debt_protection: premiumJob({ day: 'debtProtectionOn', method: 'balance' }),
};
