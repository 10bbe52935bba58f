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

/** Only what is `given` is checked, so that a code which has since been retired stops nothing. */
export function faultInDetails(
  given: Partial<loans.Details>,
  { member, state, settings }: { member: number; state: State; settings: loans.Settings },
): Refusal | undefined {
  const { automaticTransfer: transfer, lateFeePlan, ratePlan, securityCode, purposeCode } = given;
  const lacks = (list: readonly { code: unknown }[], code: unknown): boolean =>
    code !== undefined && code !== null && !list.some((each) => each.code === code);
  const isRare = PERIODS_A_YEAR[state.dues.frequency] < 12;
  const donor = transfer ? formatAccountNumber(transfer.from) : '';
  const faults: [unknown, string][] = [
    [
      lateFeePlan !== 'standard' && lacks(settings.lateFeePlans, lateFeePlan),
      'lateFeePlan: must be one of the late-fee plans',
    ],
    [lacks(settings.ratePlans, ratePlan), 'ratePlan: must be one of the rate plans'],
    [
      lacks(settings.securityCodes, securityCode),
      'securityCode: must be one of the security codes',
    ],
    [lacks(settings.purposeCodes, purposeCode), 'purposeCode: must be one of the purpose codes'],
    [transfer && isRare, 'automaticTransfer: needs monthly or more frequent payments'],
    [
      transfer && transfer.from.member !== member && !transfer.consent,
      `automaticTransfer: ${donor} is another member's, and needs their consent`,
    ],
  ];
  const fault = faults.find(([applies]) => applies)?.[1];
  return fault === undefined ? undefined : new Refusal('invalid_request', `${fault}.`);
}
