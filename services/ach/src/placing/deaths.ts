import { addMonths, type PlainDate } from '@estes/contracts';
import { readDate, type NachaEntry } from '../nacha/index.ts';
import { isPlainly } from './names.ts';

export interface Death {
  readonly name: string;
  readonly diedOn: PlainDate | null;
}

/** Its addenda reads `DATE OF DEATH*MMDDYY*CUSTOMER SSN*#########*AMOUNT*$$$$.cc\`. */
export function deathIn({ name, addenda, settlementDate }: NachaEntry): Death {
  const said = addenda.find((one) => one.kind === 'remittance')?.information ?? '';
  const [, monthAndDay = '', year = ''] = /DATE OF DEATH\*(\d{4})(\d\d)\*/i.exec(said) ?? [];
  const date = readDate(year + monthAndDay);
  if (!date) return { name, diedOn: null };
  return { name, diedOn: date > settlementDate ? addMonths(date, -1200) : date };
}

/**
 * Whose death stops a benefit (31 CFR 210.10(a)). One that is paid through a representative payee
 * is named `PAYEE FOR BENEFICIARY`. A survivor's own benefit to the same account is not stopped.
 */
export function deathStopping(
  paidTo: string,
  deaths: readonly Death[],
): { death: Death; code: 'R14' | 'R15' } | undefined {
  const [payee = '', beneficiary] = paidTo.split(/\s+FOR\b/i);
  const deathOf = (sent: string): Death | undefined =>
    deaths.find(({ name }) => isPlainly(sent, name));
  // An agency's notice may repeat the whole field, and is always of the beneficiary.
  const own =
    deaths.find(({ name }) => name !== '' && name === paidTo) ?? deathOf(beneficiary ?? paidTo);
  if (own) return { death: own, code: 'R15' };
  const ofPayee = beneficiary === undefined ? undefined : deathOf(payee);
  return ofPayee && { death: ofPayee, code: 'R14' };
}

/** Of the person whom an entry names, or else of whoever on its account has died. */
export const dateOfDeathFor = (name: string, deaths: readonly Death[]): PlainDate | undefined =>
  (deathStopping(name, deaths)?.death ?? deaths[0])?.diedOn ?? undefined;
