import { bureau, Refusal, type Context } from '@estes/contracts';
import { audit, handle, newId, type Handler, type Transaction } from '@estes/infra';
import type { BureauPlatform, Tx } from '../platform.ts';
import { endSurplusSessions } from '../sessions/session-store.ts';
import { beginGranting } from './grantor.ts';
import type { RoleDraft } from './standard-roles.ts';

const select = { id: true, code: true, name: true, permissions: true, approves: true };

const asSet = (items: readonly string[]): string[] => [...new Set(items)].sort();

export function addRole(tx: Transaction, draft: RoleDraft): bureau.StaffRole {
  const { code, name, permissions, approves } = draft;
  const rights = { permissions: asSet(permissions), approves: asSet(approves) };
  const role = { id: newId(), code, name, ...rights };
  tx.insert('roles', [role]);
  return role;
}

async function readRole(tx: Tx, code: string): Promise<bureau.StaffRole> {
  const role = await tx.models.role.findFirst({ select, where: { code } });
  if (role) return role;
  throw new Refusal('role_not_found', `There is no role ${code}.`);
}

/** Each right is a field of its own, so that the trail shows the one that came or went. */
function auditRole(
  tx: Tx,
  context: Context,
  { code, before, after }: { code: string; before?: RoleDraft; after?: RoleDraft },
): void {
  const flags = (rights: readonly string[]): object =>
    Object.fromEntries(rights.map((right) => [right, true]));
  const [old, changed] = [before, after].map(
    (role) =>
      role && {
        name: role.name,
        permissions: flags(role.permissions),
        approves: flags(role.approves),
      },
  );
  audit(tx, context, { record: 'role', recordId: code, before: old, after: changed });
}

export function roleHandlers({ db, once }: BureauPlatform): Handler[] {
  return [
    handle(bureau.createRole, (draft, context) =>
      once(bureau.staffRole, context, async (tx) => {
        const { code } = draft;
        (await beginGranting(tx, context)).mustHold(draft);
        if (await tx.models.role.count({ where: { code } })) {
          throw new Refusal('role_exists', `There is already a role ${code}.`);
        }
        if ((await tx.models.role.count()) >= bureau.MAX_ROLES) {
          const detail = `There are already ${bureau.MAX_ROLES} roles. Delete one first.`;
          throw new Refusal('roster_full', detail);
        }
        auditRole(tx, context, { code, after: draft });
        return addRole(tx, draft);
      }),
    ),

    handle(bureau.listRoles, async (_, context) => {
      const items = await db.read(context, ({ models }) =>
        models.role.findMany({ select, orderBy: { code: 'asc' } }),
      );
      return { items, nextCursor: null };
    }),

    handle(bureau.changeRole, ({ code, ...changes }, context) =>
      once(bureau.staffRole, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        const before = await readRole(tx, code);
        const data = {
          name: changes.name ?? before.name,
          permissions: asSet(changes.permissions ?? before.permissions),
          approves: asSet(changes.approves ?? before.approves),
        };
        const after = { ...before, ...data };
        grantor.mustHold(before);
        grantor.mustHold(after);
        await tx.models.role.updateMany({ where: { code }, data });
        endSurplusSessions(tx);
        auditRole(tx, context, { code, before, after });
        return after;
      }),
    ),

    handle(bureau.deleteRole, ({ code }, context) =>
      once(bureau.staffRole, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        const before = await readRole(tx, code);
        grantor.mustHold(before);
        const holder = await tx.models.employee.findFirst({ where: { role: code } });
        if (holder) {
          const detail = `Teller ${holder.tellerNumber} has the role ${code}. Give them another.`;
          throw new Refusal('role_in_use', detail);
        }
        await tx.models.role.deleteMany({ where: { code } });
        auditRole(tx, context, { code, before });
        return before;
      }),
    ),
  ];
}
