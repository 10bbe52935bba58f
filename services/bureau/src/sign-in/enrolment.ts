import { bureau, DAY_MS, isRefusal, Refusal } from '@estes/contracts';
import { handle, type Handler, type Vault } from '@estes/infra';
import { Secret } from 'otpauth';
import { asEmployee } from '../callers/caller.ts';
import { readCreditUnion } from '../credit-unions/directory.ts';
import { later } from '../durations.ts';
import {
  auditEmployee,
  lockTellerNumber,
  readEmployee,
  updateEmployee,
} from '../employees/employee-store.ts';
import type { BureauPlatform, Tx } from '../platform.ts';
import { forgetFailures, setPassword } from './credential-store.ts';
import type { Passwords } from './passwords.ts';
import { newTotpSecret, totpUri } from './totp.ts';

const ENROLMENT_LIFE_MS = 3 * DAY_MS;

/** 80 random bits, too many to guess, in four groups that can be read aloud. */
const newCode = (): string => new Secret({ size: 10 }).base32.replace(/.{4}(?!$)/g, '$&-');

const digestOf = (code: string, vault: Vault): string =>
  vault.digest('enrolment', code.replace(/[\s-]/g, '').toUpperCase());

const wrongCode = (): Refusal =>
  new Refusal(
    'sign_in_failed',
    'The enrolment code is wrong, used or expired. Ask security staff for a reset.',
  );

export async function invite(
  tx: Tx,
  tellerNumber: string,
  { vault, now }: BureauPlatform,
): Promise<Pick<bureau.Invitation, 'enrolmentCode' | 'enrolmentExpiresAt'>> {
  const enrolmentCode = newCode();
  const enrolmentExpiresAt = later(now(), ENROLMENT_LIFE_MS);
  const enrolmentDigest = digestOf(enrolmentCode, vault);
  await updateEmployee(tx, tellerNumber, { enrolmentDigest, enrolmentExpiresAt });
  return { enrolmentCode, enrolmentExpiresAt };
}

export function enrolmentHandler(
  { db, vault, now }: BureauPlatform,
  passwords: Passwords,
): Handler {
  return handle(bureau.enrol, async ({ tellerNumber, enrolmentCode, password }, context) => {
    const { creditUnionId } = context;
    async function checkCode({ models }: Tx): Promise<void> {
      const enrolmentDigest = digestOf(enrolmentCode, vault);
      const where = { tellerNumber, enrolmentDigest, enrolmentExpiresAt: { gt: now() } };
      if (!(await models.employee.count({ where }))) throw wrongCode();
    }

    // Checked before hashing, which is slow, and again under the lock, so that it is spent once.
    await db.read(context, checkCode).catch((error: unknown) => {
      throw isRefusal(error, 'credit_union_not_found') ? wrongCode() : error;
    });
    const passwordHash = await passwords.hash(creditUnionId, password);
    const totpSecret = newTotpSecret();

    return db.transact(context, async (tx) => {
      lockTellerNumber(tx, tellerNumber);
      await checkCode(tx);
      const before = await readEmployee(tx, tellerNumber);
      await setPassword(tx, tellerNumber, { passwordHash, now: now() });
      await updateEmployee(tx, tellerNumber, {
        sealedTotpSecret: vault.seal(creditUnionId, totpSecret),
        ...{ enrolmentDigest: null, enrolmentExpiresAt: null },
      });
      forgetFailures(tx, tellerNumber);
      await auditEmployee(tx, asEmployee(context, before), { tellerNumber, before, now: now() });
      const { name: issuer } = await readCreditUnion(tx);
      return { totpSecret, totpUri: totpUri(totpSecret, { issuer, label: tellerNumber }) };
    });
  });
}
