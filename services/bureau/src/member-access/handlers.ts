import { bureau } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { signedIn } from '../callers/caller.ts';
import { readEmployee } from '../employees/employee-store.ts';
import type { BureauPlatform } from '../platform.ts';
import { readSession } from '../sessions/session-store.ts';
import { recentAfter } from '../sessions/session.ts';
import { refusalOfAccess } from './access.ts';
import { employeeAccountsAmong } from './employee-accounts.ts';

export function memberAccessHandlers({ db }: BureauPlatform): Handler[] {
  return [
    handle(bureau.screenMembers, (request, context) =>
      db.read(context, async (tx) => {
        const [{ restrictedMembers }, employeeAccounts, approver] = await Promise.all([
          readEmployee(tx, signedIn(context).tellerNumber),
          employeeAccountsAmong(tx, request.members),
          context.override && readEmployee(tx, context.override.approver),
        ]);
        const refusal = refusalOfAccess(context, request, {
          restrictedMembers,
          employeeAccounts,
          approver,
        });
        if (refusal) throw refusal;
        return {};
      }),
    ),

    handle(bureau.noteMembers, ({ members }, context) =>
      db.transact(context, async (tx) => {
        const { sessionId: id } = signedIn(context);
        tx.lock(`session ${id}`);
        const { recentMembers: before } = await readSession(tx, id);
        const recentMembers = recentAfter(before, members);
        if (recentMembers.some((member, at) => member !== before[at])) {
          await tx.models.session.updateMany({ where: { id }, data: { recentMembers } });
        }
        return {};
      }),
    ),
  ];
}
