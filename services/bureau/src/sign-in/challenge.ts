import { isRefusal, Refusal, type Context } from '@estes/contracts';
import { auditEmployee, findEmployee, lockTellerNumber } from '../employees/employee-store.ts';
import type { Employee } from '../employees/employee.ts';
import type { BureauPlatform, Tx } from '../platform.ts';
import { saveFailures } from './credential-store.ts';
import { failuresAfter, isLockedOut, MAX_FAILURES, NO_FAILURES, type Outcome } from './lock-out.ts';
import type { Passwords } from './passwords.ts';
import { stepOfCode } from './totp.ts';

export interface Attempt {
  readonly tellerNumber: string;
  readonly password: string;
  readonly code?: string;
  readonly newPassword?: string | undefined;
}

export interface Proven {
  readonly employee: Employee;
  readonly codeStep?: number;
  readonly newPasswordHash: string | undefined;
}

/** Does the work only for an employee who proves who they are, and counts every failure. */
export type Challenge = <T>(
  context: Context,
  attempt: Attempt,
  work: (tx: Tx, proven: Proven) => Promise<T>,
) => Promise<T>;

/** One answer for every cause, so that it tells a stranger nothing. */
function failed({ code }: Attempt): Refusal {
  const lockOut = `After ${MAX_FAILURES} failures, security staff must unlock the employee.`;
  return code === undefined
    ? new Refusal('wrong_password', `The teller number or the password is wrong. ${lockOut}`)
    : new Refusal('sign_in_failed', `The teller number, password or code is wrong. ${lockOut}`);
}

export function createChallenge(
  { db, vault, now }: BureauPlatform,
  passwords: Passwords,
): Challenge {
  /** Gives the stored hash if the password is its own. Hashing is slow, so it holds no lock. */
  async function matchedHash(context: Context, attempt: Attempt): Promise<string | undefined> {
    const { tellerNumber, password } = attempt;
    const employee = await db.read(context, (tx) => findEmployee(tx, tellerNumber));
    const hash = employee?.passwordHash ?? null;
    const matches = await passwords.matches(context.creditUnionId, password, hash);
    return matches && hash !== null ? hash : undefined;
  }

  function judgeCode(
    { creditUnionId }: Context,
    { sealedTotpSecret, lastCodeStep: lastStep }: Employee,
    code: string | undefined,
  ): { outcome: Outcome; codeStep?: number } {
    if (code === undefined) return { outcome: 'right_password' };
    if (sealedTotpSecret === null) return { outcome: 'wrong_code' };
    const secret = vault.open(creditUnionId, sealedTotpSecret);
    const codeStep = stepOfCode(code, { secret, lastStep, now: now() });
    if (codeStep === undefined) return { outcome: 'wrong_code' };
    return { outcome: 'right_password_and_code', codeStep };
  }

  async function challenge<T>(
    context: Context,
    attempt: Attempt,
    work: (tx: Tx, proven: Proven) => Promise<T>,
  ): Promise<T> {
    const { tellerNumber, password, code, newPassword } = attempt;
    if (newPassword?.normalize('NFKC') === password.normalize('NFKC')) {
      throw new Refusal('invalid_request', 'newPassword: must differ from the password.');
    }
    const matched = await matchedHash(context, attempt);
    // Hashed even after a wrong password, or the time taken would tell which factor failed.
    const newPasswordHash =
      newPassword && (await passwords.hash(context.creditUnionId, newPassword));

    // Judged one at a time, so guesses sent together get no more tries than guesses sent in turn.
    const done = await db.transact(context, async (tx) => {
      lockTellerNumber(tx, tellerNumber);
      const employee = await findEmployee(tx, tellerNumber);
      const before = employee?.failures ?? NO_FAILURES;
      const { outcome, codeStep } =
        employee && employee.passwordHash === matched
          ? judgeCode(context, employee, code)
          : { outcome: 'wrong_password' as const };
      const after = failuresAfter(before, outcome);
      saveFailures(tx, tellerNumber, after);

      if (!employee || isLockedOut(before)) return undefined;
      if (isLockedOut(after)) {
        await auditEmployee(tx, context, { tellerNumber, before: employee, now: now() });
      }
      // Not thrown, which would roll the count back.
      if (outcome === 'wrong_password' || outcome === 'wrong_code') return undefined;
      return { answer: await work(tx, { employee, codeStep, newPasswordHash }) };
    });
    if (!done) throw failed(attempt);
    return done.answer;
  }

  return (context, attempt, work) =>
    challenge(context, attempt, work).catch((error: unknown) => {
      throw isRefusal(error, 'credit_union_not_found') ? failed(attempt) : error;
    });
}
