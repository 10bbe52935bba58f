/** The log of names screened one at a time: on demand, and on their way onto accounts. */
import type { compliance, Context, PlainDate } from '@estes/contracts';
import { newId, sql, type Transaction } from '@estes/infra';
import type { Version } from '../lists/list-store.ts';

export interface Logged extends Omit<compliance.Screening, 'name' | 'member' | 'list'> {
  readonly name: compliance.NameToScreen;
  readonly isMember: boolean | null;
  readonly listId: string | null;
  readonly listLoadedAt: Date | null;
  readonly listRevisedAt: Date | null;
}

/** A teller number says more to an examiner than an id. */
export const signatureOf = ({ employee, actor }: Context): string =>
  employee ? `teller:${employee.tellerNumber}` : actor;

type Facts = Omit<Logged, 'id' | 'listId' | 'listLoadedAt' | 'listRevisedAt'>;

export function logScreening(tx: Transaction, version: Version | undefined, facts: Facts): Logged {
  const logged = {
    id: newId(),
    listId: version?.id ?? null,
    listLoadedAt: version?.loadedAt ?? null,
    listRevisedAt: version?.revisedAt ?? null,
    ...facts,
  };
  tx.insert('screenings', [logged]);
  return logged;
}

export function viewOf(logged: Logged): compliance.Screening {
  const { id, at, businessDate, purpose, screenedBy, review, status, matches } = logged;
  const { name, isMember: member, listId, listLoadedAt: loadedAt } = logged;
  const list = listId && loadedAt ? { id: listId, loadedAt } : null;
  return {
    ...{ id, at, businessDate, purpose, name: name.name, member },
    ...{ screenedBy, review, status, matches, list },
  };
}

export const readLogged = (tx: Transaction, ids: readonly string[]): Promise<Logged[]> =>
  tx.query(sql`select * from screenings where id = any (${ids})`);

export function readLog(
  tx: Transaction,
  { date, before, limit }: { date: PlainDate | undefined; before: string; limit: number },
): Promise<Logged[]> {
  return tx.query(sql`
    select * from screenings where id < ${before} and ${date ? sql`business_date = ${date}` : sql`true`}
    order by id desc limit ${limit}`);
}
