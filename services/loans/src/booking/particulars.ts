/** What a loan's details must satisfy, when it is booked and whenever they change. */
import { formatAccountNumber, loans, patched, Refusal, type PlainDate } from '@estes/contracts';
import { PERIODS_A_YEAR } from '../dues/calendar.ts';
import { DEFAULT_DETAILS } from '../loan/loan.ts';
import type { State } from '../state/state.ts';

/** Those among the fields of a request. */
export function detailsIn(request: Partial<loans.Details>): Partial<loans.Details> {
  return Object.fromEntries(loans.details.keyof().options.map((name) => [name, request[name]]));
}

/** Lateness in a credit card cannot be taken from a share without authority (12 CFR 1026.12(d)). */
export function detailsOf(product: loans.Product, given: Partial<loans.Details>): loans.Details {
  const { class: loanClass, securityCode, lateFeePlan, ratePlan, suffixes } = product;
  const collectsFromShares = !suffixes.some((suffix) => suffix >= 40 && suffix <= 44);
  const usual = { class: loanClass, securityCode, lateFeePlan, ratePlan, collectsFromShares };
  return patched({ ...DEFAULT_DETAILS, ...usual }, given);
}

export function stamped(details: loans.Details, today: PlainDate): loans.Details {
  const { modification } = details;
  return modification && !modification.on
    ? { ...details, modification: { ...modification, on: today } }
    : details;
}

const invalid = (why: string): Refusal => new Refusal('invalid_request', `${why}.`);

/** Only what is `given` is checked, so that a code which has since been retired stops nothing. */
export function faultInCodes(
  { lateFeePlan, ratePlan, securityCode, purposeCode }: Partial<loans.Details>,
  settings: loans.Settings,
): Refusal | undefined {
  const lacks = (list: readonly { code: unknown }[], code: unknown): boolean =>
    code !== undefined && code !== null && !list.some((each) => each.code === code);
  if (lateFeePlan !== 'standard' && lacks(settings.lateFeePlans, lateFeePlan)) {
    return invalid('lateFeePlan: must be one of the late-fee plans');
  }
  if (lacks(settings.ratePlans, ratePlan)) {
    return invalid('ratePlan: must be one of the rate plans');
  }
  if (lacks(settings.securityCodes, securityCode)) {
    return invalid('securityCode: must be one of the security codes');
  }
  if (lacks(settings.purposeCodes, purposeCode)) {
    return invalid('purposeCode: must be one of the purpose codes');
  }
  return undefined;
}

export function faultInDetails(
  given: Partial<loans.Details>,
  { member, state, settings }: { member: number; state: State; settings: loans.Settings },
): Refusal | undefined {
  const { automaticTransfer: transfer } = given;
  if (transfer && PERIODS_A_YEAR[state.dues.frequency] < 12) {
    return invalid('automaticTransfer: needs monthly or more frequent payments');
  }
  if (transfer && transfer.from.member !== member && !transfer.consent) {
    const donor = formatAccountNumber(transfer.from);
    return invalid(`automaticTransfer: ${donor} is another member's, and needs their consent`);
  }
  return faultInCodes(given, settings);
}
