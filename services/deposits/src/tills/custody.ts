import { lacking, Refusal, type Context } from '@estes/contracts';
import { drawerOf, placeOf } from './till.ts';

export const BANK = 'bank';
/** Cash that the ledger has at no branch: what was converted, and what API clients took. */
export const UNASSIGNED = 'unassigned';

export const isTill = (place: string): boolean => place !== BANK && place !== UNASSIGNED;

/** A till, and whether its teller has been terminated or has gone to another branch. */
export interface Custody {
  readonly place: string;
  readonly abandoned: boolean;
}

/** A teller number, or the API client. */
export const signatureOf = ({ employee, actor }: Context): string =>
  employee?.tellerNumber ?? actor;

/** An employee keeps only their own branch's vault. An API client belongs to no branch. */
export function keepsVault(context: Context, branch: number): boolean {
  return !lacking(context, 'vault.manage') && (context.employee?.branch ?? branch) === branch;
}

/** Whoever keeps the vault also signs for what is no till, and for an abandoned drawer. */
export function answersFor(
  context: Context,
  { place, abandoned }: Custody,
  branch: number,
): boolean {
  const isManned = isTill(place) && placeOf(place).tellerNumber !== null && !abandoned;
  if (!isManned) return keepsVault(context, branch);
  return context.employee !== undefined && drawerOf(context.employee) === place;
}

export const notCustodian = (what: string): Refusal =>
  new Refusal('not_custodian', `You do not answer for ${what}.`);
