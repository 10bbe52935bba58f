import { DAY_MS } from '@estes/contracts';
import { sql } from '@estes/infra';
import { later } from '../durations.ts';
import { updateEmployee } from '../employees/employee-store.ts';
import type { Tx } from '../platform.ts';
import type { Failures } from './lock-out.ts';

const PASSWORD_LIFE_MS = 90 * DAY_MS;

export function setPassword(
  tx: Tx,
  tellerNumber: string,
  { passwordHash, now }: { passwordHash: string; now: Date },
): Promise<void> {
  const passwordExpiresAt = later(now, PASSWORD_LIFE_MS);
  return updateEmployee(tx, tellerNumber, { passwordHash, passwordExpiresAt });
}

/** Leaves the employee with no way in, and signed in nowhere. */
export async function cancelCredentials(tx: Tx, tellerNumber: string): Promise<void> {
  await updateEmployee(tx, tellerNumber, {
    ...{ passwordHash: null, passwordExpiresAt: null, sealedTotpSecret: null, lastCodeStep: null },
    ...{ enrolmentDigest: null, enrolmentExpiresAt: null },
  });
  await tx.models.session.deleteMany({ where: { tellerNumber } });
}

export function saveFailures(tx: Tx, tellerNumber: string, { passwords, codes }: Failures): void {
  tx.send(sql`
    insert into failed_attempts (teller_number, passwords, codes)
    values (${tellerNumber}, ${passwords}, ${codes})
    on conflict (credit_union_id, teller_number)
    do update set passwords = excluded.passwords, codes = excluded.codes`);
}

export function forgetFailures(tx: Tx, tellerNumber: string): void {
  tx.send(sql`delete from failed_attempts where teller_number = ${tellerNumber}`);
}
