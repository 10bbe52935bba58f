/** Notifications of change: what a receiving institution says that an entry should have had. */
import { origination } from '@estes/contracts';
import { newId, sql } from '@estes/infra';
import { TRANSACTION_CODES } from '../../nacha/index.ts';
import type { Store } from '../desk.ts';
import { accountKey, type BankAccount } from '../templates/template.ts';

const changes = origination.recipient
  .pick({ routingNumber: true, accountNumber: true, accountType: true, identification: true })
  .partial();

export interface Correction {
  /** The `accountKey` that the entry had. */
  readonly was: string;
  readonly changes: Partial<BankAccount & Pick<origination.Recipient, 'identification'>>;
}

type Field = 'routingNumber' | 'accountNumber' | 'code' | 'identification';

/** Where each change code has its fields in the corrected data, from 1 and inclusive. */
const LAYOUTS: Readonly<Record<string, Partial<Record<Field, readonly [number, number]>>>> = {
  C01: { accountNumber: [1, 17] },
  C02: { routingNumber: [1, 9] },
  C03: { routingNumber: [1, 9], accountNumber: [13, 29] },
  C05: { code: [1, 2] },
  C06: { accountNumber: [1, 17], code: [21, 22] },
  C07: { routingNumber: [1, 9], accountNumber: [10, 26], code: [27, 28] },
  C09: { identification: [1, 22] },
};

/** Undefined for one that is malformed or that no recipient's field can take, which staff must see. */
export function changesIn(changeCode: string, data: string): Correction['changes'] | undefined {
  const layout = LAYOUTS[changeCode];
  if (!layout) return undefined;
  const { code, ...fields } = Object.fromEntries(
    Object.entries(layout).map(([field, [from, to]]) => [field, data.slice(from - 1, to).trim()]),
  );
  if (code === undefined) return changes.safeParse(fields).data;
  return changes.safeParse({
    ...fields,
    accountType: TRANSACTION_CODES.get(code)?.accountKind ?? '',
  }).data;
}

export const corrected = <T extends BankAccount>(recipient: T, correction: Correction): T =>
  accountKey(recipient) === correction.was ? { ...recipient, ...correction.changes } : recipient;

/** Kept, so that a later import or one-time payment cannot bring the old number back. */
export function keepCorrection(
  { tx, vault }: Store,
  company: string,
  correction: Correction,
): void {
  const sealedCorrection = vault.seal(tx.creditUnionId, JSON.stringify(correction));
  tx.insert('corrections', [{ id: newId(), company, sealedCorrection }]);
}

/** The oldest first, since one may correct another. */
export async function readCorrections(
  { tx, vault }: Store,
  company: string,
): Promise<Correction[]> {
  const rows = await tx.query<{ sealed: string }>(sql`
    select sealed_correction as sealed from corrections where company = ${company} order by id`);
  return rows.map(({ sealed }) => JSON.parse(vault.open(tx.creditUnionId, sealed)) as Correction);
}

/** Gives a function that makes every correction in turn, at a cost that does not grow with them. */
export function correcting(
  corrections: readonly Correction[],
): <T extends BankAccount>(entry: T) => T {
  const latest = new Map(corrections.map((correction, at) => [correction.was, { correction, at }]));
  return (entry) => {
    let [current, after] = [entry, -1];
    for (;;) {
      const next = latest.get(accountKey(current));
      if (!next || next.at <= after) return current;
      [current, after] = [corrected(current, next.correction), next.at];
    }
  };
}
