import { ach, Refusal } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Platform, type Sql } from '@estes/infra';
import { lockReferences, readReferences, viewOf } from './reference-store.ts';

/** A company's new id takes over its cross references, and is a payroll if the old one was. */
export function companyChangeHandler({ once, vault }: Platform): Handler {
  return handle(ach.moveCrossReferences, ({ from, to, member, preview }, context) => {
    if (from === to) throw new Refusal('invalid_request', 'to: must differ from `from`.');
    const chosen = sql`r.company_id = ${from} ${member === undefined ? sql`` : sql`and r.member = ${member}`}`;
    const isTaken = sql`exists (
      select from cross_references where ach_id_digest = r.ach_id_digest and company_id = ${to})`;
    const first = (condition: Sql): Sql =>
      sql`where ${chosen} and ${condition} order by id limit ${ach.MAX_LISTED_MOVES}`;

    return once(ach.moveCrossReferences.output, context, async (tx) => {
      lockReferences(tx);
      const [all, moved, skipped, successor] = await Promise.all([
        tx.query<{ id: string; member: number; taken: boolean }>(
          sql`select id, member, ${isTaken} as taken from cross_references r where ${chosen}`,
        ),
        readReferences(tx, vault, first(sql`not ${isTaken}`)),
        readReferences(tx, vault, first(isTaken)),
        tx.first<{ name: string }>(sql`select name from originators where company_id = ${to}`),
      ]);
      const free = all.filter(({ taken }) => !taken);
      if (!preview && free.length > 0) {
        tx.send(sql`
          update cross_references r set company_id = ${to} where ${chosen} and not ${isTaken}`);
        tx.send(sql`
          insert into originators (company_id, payroll)
          select ${to}, payroll from originators where company_id = ${from} on conflict do nothing`);
        const change = { before: { companyId: from }, after: { companyId: to } };
        for (let at = 0; at < free.length; at += ach.MAX_LISTED_MOVES) {
          const some = free.slice(at, at + ach.MAX_LISTED_MOVES).map(({ id, member }) => {
            return { record: 'ach_cross_reference', recordId: id, member, ...change };
          });
          audit(tx, context, ...some);
        }
      }
      const company = { companyId: to, companyName: successor?.name ?? 'Unknown' };
      return {
        movedCount: free.length,
        skippedCount: all.length - free.length,
        moved: moved.map((each) => ({ ...viewOf(each), ...company })),
        skipped: skipped.map(viewOf),
      };
    });
  });
}
