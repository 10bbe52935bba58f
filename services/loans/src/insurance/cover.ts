/** Which cover a loan has, and what its code buys. */
import { loans, millionths, type Cents, type PlainDate, type Refusal } from '@estes/contracts';
import { PERIODS_A_YEAR } from '../dues/calendar.ts';
import type { Loan } from '../loan/loan.ts';
import { isOpenEnd } from '../state/state.ts';
import { ceilingsOn, overCeiling } from '../terms/ceilings.ts';
import type { InsuredDebt } from './premium.ts';

export interface Purchase {
  readonly plan: loans.InsurancePlan;
  readonly risk: loans.Risk;
  readonly tariff: loans.Tariff;
  readonly joint: boolean;
}

export const planOf = (code: number, settings: loans.Settings): loans.InsurancePlan | undefined =>
  settings.insurancePlans.find((plan) => loans.codesOf(plan).includes(code));

/** At most one cover of each risk. */
export function purchasesOf(code: number, settings: loans.Settings): Purchase[] {
  const plan = planOf(code, settings);
  if (!plan) return [];
  return loans.risk.options.flatMap((risk) =>
    [plan[risk].single, plan[risk].joint].flatMap((tariff, at) =>
      tariff?.codes.includes(code) ? { plan, risk, tariff, joint: at === 1 } : [],
    ),
  );
}

export const hasRate = ({ rate = '0', termRates = [rate] }: loans.Tariff): boolean =>
  termRates.some((each) => millionths(each) > 0n);

export const isUnderOpenEndPlan = ({ state, details }: Loan): boolean =>
  state.line !== null || isOpenEnd(state) || details.class === 'open_end';

/** Its own, or else that of the member's open-end plan. */
export function coverOf(loan: Loan, borrower: loans.Borrower): loans.Cover | null {
  const { openEndPlan: plan, openEndInsuredOn: on } = borrower;
  if (loan.file.cover || !plan?.insurance || !on || !isUnderOpenEndPlan(loan)) {
    return loan.file.cover;
  }
  const persons = [plan.insuredPartyId ?? []].flat();
  const insured = { life: persons, disability: persons };
  return { code: plan.insurance, effectiveOn: on, insured, disclosedOn: null, requestedOn: on };
}

export function insuredDebtOf({ state }: Loan, balance: Cents): InsuredDebt {
  const { dues, rate, originalAmount } = state;
  const payment = loans.halfUp(dues.payment * BigInt(PERIODS_A_YEAR[dues.frequency]), 12n);
  return { balance, originalAmount, payment, rate };
}

/** The military rate counts premiums and debt protection fees (32 CFR 232.4(c)(1)). */
export function overMilitaryCap(
  { state, details, file }: Loan,
  { premium, balance }: { premium: Cents; balance: Cents },
  settings: loans.Settings,
  on: PlainDate,
): Refusal | undefined {
  if (!details.military?.covered || balance <= 0n) return undefined;
  const charged = (rate: string): bigint =>
    state.method === 'actual_360' ? (millionths(rate) * 365n) / 360n : millionths(rate);
  // Its APR had any fees in it, and they stay when the rate changes.
  const fees = millionths(file.apr || '0') - charged(state.originalRate);
  const own = charged(loans.rateOn(state, on)) + (fees > 0n ? fees : 0n);
  const allIn = own + loans.halfUp(premium * 12_000_000n, balance);
  return overCeiling(
    allIn,
    ceilingsOn(settings, on).military,
    'With premiums, the military APR of',
  );
}
