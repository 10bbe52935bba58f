import { ach, pageOf, printable, readCursor, type PlainDate } from '@estes/contracts';
import {
  audit,
  handle,
  insertInto,
  sql,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { z } from 'zod';

export interface Sighting {
  readonly companyId: string;
  readonly companyName: string;
  readonly lastSettledOn: PlainDate;
}

/** A name follows the latest file, and so an old one that is restored does not bring its own back. */
export function learnOriginators(tx: Transaction, sightings: readonly Sighting[]): void {
  const rows = sightings
    .map(({ companyId, companyName, lastSettledOn }) => {
      return { companyId, name: printable(companyName, 35), lastSettledOn };
    })
    .filter(({ companyId, name }) => companyId !== '' && name !== '')
    .sort((a, b) => (a.companyId < b.companyId ? -1 : 1));
  if (rows.length === 0) return;
  tx.send(sql`${insertInto('originators', rows)}
    on conflict (company_id, credit_union_id) do update
    set name = excluded.name, last_settled_on = excluded.last_settled_on
    where (originators.name, originators.last_settled_on)
        is distinct from (excluded.name, excluded.last_settled_on)
      and coalesce(originators.last_settled_on <= excluded.last_settled_on, true)`);
}

export function noteOriginator(
  tx: Transaction,
  { companyId, name, payroll }: { companyId: string; name?: string; payroll?: boolean },
): void {
  tx.send(sql`
    insert into originators (company_id, name, payroll)
    values (${companyId}, ${name ?? 'Unknown'}, ${payroll ?? false})
    on conflict (company_id, credit_union_id) do update set
      payroll = coalesce(${payroll}::boolean, originators.payroll),
      name = case when originators.last_settled_on is null
        then coalesce(${name}::text, originators.name) else originators.name end`);
}

/** A company's id may be any characters, so a cursor has it in hexadecimal. */
export const cursorOf = ({ companyId }: { companyId: string }): string =>
  `c${Buffer.from(companyId).toString('hex')}`;
export const companyCursor = z
  .string()
  .regex(/^c((?!00)[\da-f]{2})*$/)
  .transform((cursor) => Buffer.from(cursor.slice(1), 'hex').toString());

const COLUMNS = sql`company_id, name, payroll, last_settled_on`;

async function readOriginator(tx: Transaction, id: string): Promise<ach.Originator> {
  const select = sql`select ${COLUMNS} from originators where company_id = ${id}`;
  const unknown = { companyId: id, name: 'Unknown', payroll: false, lastSettledOn: null };
  return (await tx.first<ach.Originator>(select)) ?? unknown;
}

export function originatorHandlers({ db }: Platform): Handler[] {
  return [
    handle(ach.listOriginators, async ({ search = '', cursor, limit }, context) => {
      const after = readCursor(companyCursor, cursor);
      const rows = await db.read(context, (tx) =>
        tx.query<ach.Originator>(sql`
          select ${COLUMNS} from originators
          where starts_with(upper(name), upper(${search} collate "C")) and ${
            after === undefined
              ? sql`true`
              : sql`(upper(name), company_id) >
                  (select upper(name), company_id from originators where company_id = ${after})`
          }
          order by upper(name), company_id limit ${limit + 1}`),
      );
      return pageOf(rows, limit, cursorOf);
    }),

    handle(ach.updateOriginator, ({ companyId, payroll }, context) =>
      db.transact(context, async (tx) => {
        const before = await readOriginator(tx, companyId);
        const after = { ...before, payroll };
        noteOriginator(tx, { companyId, payroll });
        audit(tx, context, { record: 'ach_originator', recordId: companyId, before, after });
        return after;
      }),
    ),
  ];
}
