import {
  ach,
  formatMemberNumber,
  id as idShape,
  pageOf,
  readCursor,
  Refusal,
  type Context,
} from '@estes/contracts';
import { handle, newId, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { noteOriginator } from '../originators/originators.ts';
import { readDirectory } from '../placing/directory.ts';
import * as store from './reference-store.ts';
import { accountsOf } from './splits.ts';
import { obstacleTo } from './targets.ts';

type Named = Partial<Pick<store.Reference, 'memberNumber' | 'residualAccount' | 'splits'>>;

export function crossReferenceHandlers({ db, call, once, vault }: Platform): Handler[] {
  async function requireTargets(named: Named, context: Context): Promise<void> {
    const { memberNumber, residualAccount, splits = [] } = named;
    const accounts = [...(residualAccount ? [residualAccount] : []), ...accountsOf(splits)];
    const members = [...accounts.map(({ member }) => member), memberNumber ?? 0];
    const directory = await readDirectory(call, members, context);
    const obstacle = [
      residualAccount && obstacleTo(residualAccount, directory, 'residual'),
      ...accountsOf(splits).map((account) => obstacleTo(account, directory, 'split')),
    ].find(Boolean);
    if (obstacle) throw obstacle;
    if (memberNumber === undefined || directory.has(memberNumber)) return;
    throw new Refusal(
      'member_not_found',
      `There is no member ${formatMemberNumber(memberNumber)}.`,
    );
  }

  async function read(tx: Transaction, id: string): Promise<store.Reference> {
    const [found] = await store.readReferences(tx, vault, sql`where id = ${id}`);
    if (found) return found;
    throw new Refusal('cross_reference_not_found', `There is no cross reference ${id}.`);
  }

  async function save(
    tx: Transaction,
    context: Context,
    { before, after }: { before?: store.Reference; after: store.Reference },
  ): Promise<ach.CrossReference> {
    const [holder] = (await store.findReferences(tx, vault, [after])).values();
    if (holder && holder.id !== after.id) {
      const detail = `Cross reference ${holder.id} has that ACH id under ${after.companyId}.`;
      throw new Refusal('cross_reference_exists', `${detail} Change or remove it.`);
    }
    noteOriginator(tx, { companyId: after.companyId });
    store.saveReferences(tx, vault, [after]);
    store.auditReference(tx, context, after, { before, after });
    return store.viewOf(await read(tx, after.id));
  }

  return [
    handle(ach.addCrossReference, async ({ account, ...given }, context) => {
      const { memberNumber = account.member } = given;
      const named = { ...given, memberNumber, residualAccount: account };
      await requireTargets(named, context);
      return once(ach.crossReference, context, (tx) => {
        store.lockReferences(tx);
        return save(tx, context, { after: { ...named, id: newId(), companyName: '' } });
      });
    }),

    handle(ach.updateCrossReference, async ({ id, ...changes }, context) => {
      await requireTargets(changes, context);
      return once(ach.crossReference, context, async (tx) => {
        store.lockReferences(tx);
        const before = await read(tx, id);
        return save(tx, context, { before, after: { ...before, ...changes } });
      });
    }),

    handle(ach.removeCrossReference, ({ id }, context) =>
      once(ach.crossReference, context, async (tx) => {
        store.lockReferences(tx);
        const before = await read(tx, id);
        tx.send(sql`delete from cross_references where id = ${id}`);
        store.auditReference(tx, context, before, { before });
        return store.viewOf(before);
      }),
    ),

    handle(ach.listCrossReferences, async ({ member, companyId, cursor, limit }, context) => {
      const after = readCursor(idShape, cursor);
      const clauses = sql`
        where ${member === undefined ? sql`true` : sql`member = ${member}`}
          and ${companyId === undefined ? sql`true` : sql`company_id = ${companyId}`}
          and ${after === undefined ? sql`true` : sql`id > ${after}`}
        order by id limit ${limit + 1}`;
      const found = await db.read(context, (tx) => store.readReferences(tx, vault, clauses));
      return pageOf(found.map(store.viewOf), limit, ({ id }) => id);
    }),
  ];
}
