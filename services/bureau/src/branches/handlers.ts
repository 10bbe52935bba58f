import { bureau, Refusal } from '@estes/contracts';
import { audit, handle, newId, type Handler, type Transaction } from '@estes/infra';
import type { BureauPlatform } from '../platform.ts';

const select = { id: true, number: true, name: true };

export function openBranch(tx: Transaction, fields: Omit<bureau.Branch, 'id'>): bureau.Branch {
  const branch = { id: newId(), ...fields };
  tx.insert('branches', [branch]);
  tx.emit(bureau.branchOpened, branch);
  return branch;
}

export function branchHandlers({ db, once }: BureauPlatform): Handler[] {
  return [
    handle(bureau.openBranch, ({ name }, context) =>
      once(bureau.openBranch.output, context, async (tx) => {
        tx.lock('branches');
        const number = (await tx.models.branch.count()) + 1;
        if (number > bureau.MAX_BRANCHES) {
          throw new Refusal('roster_full', `There are already ${bureau.MAX_BRANCHES} branches.`);
        }
        audit(tx, context, { record: 'branch', recordId: String(number), after: { name } });
        return openBranch(tx, { number, name });
      }),
    ),

    handle(bureau.listBranches, async (_, context) => {
      const items = await db.read(context, ({ models }) =>
        models.branch.findMany({ select, orderBy: { number: 'asc' } }),
      );
      return { items, nextCursor: null };
    }),

    handle(bureau.renameBranch, ({ number, name }, context) =>
      once(bureau.renameBranch.output, context, async (tx) => {
        tx.lock('branches');
        const before = await tx.models.branch.findFirst({ select, where: { number } });
        if (!before) throw new Refusal('branch_not_found', `There is no branch ${number}.`);
        await tx.models.branch.updateMany({ where: { number }, data: { name } });
        const after = { ...before, name };
        audit(tx, context, { record: 'branch', recordId: String(number), before, after });
        return after;
      }),
    ),
  ];
}
