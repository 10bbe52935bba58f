import { bureau, Refusal, type Context } from '@estes/contracts';
import { handle, newId, type Handler } from '@estes/infra';
import { asEmployee, signedIn } from '../callers/caller.ts';
import { digestOf, newToken } from '../callers/tokens.ts';
import { auditEmployee, readEmployee, updateEmployee } from '../employees/employee-store.ts';
import { statusOf, viewOf } from '../employees/employee.ts';
import type { Session } from '../generated/client.ts';
import type { BureauPlatform, Tx } from '../platform.ts';
import type { Challenge, Proven } from '../sign-in/challenge.ts';
import { setPassword } from '../sign-in/credential-store.ts';
import { endSurplusSessions, readSession } from './session-store.ts';
import { expiryOf } from './session.ts';

export function sessionHandlers(
  { db, vault, now }: BureauPlatform,
  challenge: Challenge,
): Handler[] {
  async function describe(tx: Tx, session: Session): Promise<bureau.Session> {
    const employee = await readEmployee(tx, session.tellerNumber);
    const { permissions, approves } = employee;
    return {
      ...{ employee: viewOf(employee, now()), permissions, approves },
      ...{ expiresAt: expiryOf(session), recentMembers: session.recentMembers },
    };
  }

  /** Whoever knew the old password is signed out with it. */
  async function renewPassword(tx: Tx, context: Context, proven: Proven): Promise<void> {
    const { employee: before, newPasswordHash: passwordHash } = proven;
    if (passwordHash === undefined) return;
    const { tellerNumber } = before;
    await setPassword(tx, tellerNumber, { passwordHash, now: now() });
    await tx.models.session.deleteMany({ where: { tellerNumber, id: { not: context.sessionId } } });
    await auditEmployee(tx, asEmployee(context, before), { tellerNumber, before, now: now() });
  }

  // None of these stores its answer by key: a repeat of a sign-in would be a code used twice.
  return [
    handle(bureau.signIn, (attempt, context) =>
      challenge(context, attempt, async (tx, proven) => {
        const { tellerNumber, newPassword } = attempt;
        const startedAt = now();
        if (!newPassword && statusOf(proven.employee, startedAt) === 'password_expired') {
          throw new Refusal('password_expired', 'Sign in again, and add a newPassword.');
        }
        await renewPassword(tx, context, proven);
        const lastCodeStep = proven.codeStep;
        await updateEmployee(tx, tellerNumber, { lastCodeStep, lastSignedInAt: startedAt });

        const token = newToken('session', context.creditUnionId);
        const tokenDigest = digestOf(token, vault);
        const data = { id: newId(), tellerNumber, tokenDigest, startedAt, lastSeenAt: startedAt };
        const session = await tx.models.session.create({ data });
        endSurplusSessions(tx);
        return { ...(await describe(tx, session)), token };
      }),
    ),

    handle(bureau.getSession, (_, context) =>
      db.read(context, async (tx) =>
        describe(tx, await readSession(tx, signedIn(context).sessionId)),
      ),
    ),

    handle(bureau.changePassword, async (passwords, context) => {
      const attempt = { ...passwords, tellerNumber: signedIn(context).tellerNumber };
      await challenge(context, attempt, (tx, proven) => renewPassword(tx, context, proven));
      return {};
    }),

    handle(bureau.signOut, async (_, context) => {
      const where = { id: signedIn(context).sessionId };
      await db.transact(context, ({ models }) => models.session.deleteMany({ where }));
      return {};
    }),
  ];
}
