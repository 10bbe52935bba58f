import { deposits, members, type Output } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { recordActivity } from '../activity/activity.ts';
import { requireHolder } from '../memberships/membership-store.ts';
import { termsOf } from '../memberships/membership.ts';
import type { MembersPlatform } from '../platform.ts';
import { digestOf } from './secret-store.ts';

/** So many wrong tries in a row lock a secret, until staff set it again. */
const MAX_FAILURES = 5;

type Verdict = Output<typeof members.verifyMember>;
const no = (reason: Verdict['reason']): Verdict => ({ verified: false, reason });

export function verificationHandler({ call, once, vault }: MembersPlatform): Handler {
  return handle(members.verifyMember, async ({ number: member, secret: kind, value }, context) => {
    const { today } = await call(deposits.getToday, {}, context);
    return once(members.verifyMember.output, context, async (tx) => {
      const holder = await requireHolder(tx, vault, member);
      if (kind === 'voicePin' && !termsOf(holder).voice) return no('not_admitted');

      const its = sql`member = ${member} and kind = ${kind}`;
      const secret = await tx.first<{ digest: string; failures: number }>(sql`
        select digest, failures from secrets where ${its} for update`);
      if (!secret) return no('not_set');
      if (secret.failures >= MAX_FAILURES) return no('locked');

      const verified = secret.digest === digestOf(vault, holder.membership, kind, value);
      tx.send(
        sql`update secrets set failures = ${verified ? 0 : secret.failures + 1} where ${its}`,
      );
      if (!verified) return no('wrong');
      if (kind === 'voicePin') recordActivity(tx, [{ member, kind: 'voice', lastOn: today }]);
      return { verified };
    });
  });
}
