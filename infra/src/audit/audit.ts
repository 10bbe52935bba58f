import type { Change, ChangeFilter, Context } from '@estes/contracts';
import { v7 as newId } from 'uuid';
import { sql } from '../postgres/sql.ts';
import type { Transaction } from '../postgres/transaction.ts';

/** What was changed: its kind, as in `account`, its id, and whose it is. */
export type Subject = Pick<Change, 'record' | 'recordId'> & { member?: number; suffix?: number };

const isPlain = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function flatten(value: unknown, path = '', into = new Map<string, string>()): Map<string, string> {
  if (isPlain(value)) {
    for (const [key, each] of Object.entries(value)) {
      flatten(each, path ? `${path}.${key}` : key, into);
    }
  } else if (value !== undefined && value !== null) {
    into.set(path, typeof value === 'string' ? value : JSON.stringify(value));
  }
  return into;
}

/** The fields that differ between two records as JSON has them. Nested ones are named by path. */
function differences(
  before: object | undefined,
  after: object | undefined,
): Pick<Change, 'field' | 'oldValue' | 'newValue'>[] {
  const [old, changed] = [flatten(before), flatten(after)];
  return [...new Set([...old.keys(), ...changed.keys()])]
    .map((field) => {
      return { field, oldValue: old.get(field) ?? null, newValue: changed.get(field) ?? null };
    })
    .filter(({ oldValue, newValue }) => oldValue !== newValue);
}

/** A record before and after, as the API shows it, so that no secret is kept. */
export type Amendment = Subject & { before?: object | undefined; after?: object | undefined };

/** Writes the audit trail in the change's own transaction. A new record has no `before`. */
export function audit(
  tx: Transaction,
  { actor, employee, override, reason, note }: Context,
  ...amendments: Amendment[]
): void {
  const who = { actor, tellerNumber: employee?.tellerNumber, approver: override?.approver };
  const rows = amendments.flatMap(({ before, after, ...subject }) =>
    differences(before, after).map((difference) => {
      return { id: newId(), ...subject, ...difference, ...who, reason, note };
    }),
  );
  tx.insert('changes', rows);
}

/** Newest first. */
export function readChanges(tx: Transaction, filter: ChangeFilter): Promise<Change[]> {
  const { member, suffix, record, recordId, tellerNumber, since, until, before, limit } = filter;
  const conditions = [
    [member, sql`member = ${member}`],
    [suffix, sql`suffix = ${suffix}`],
    [record, sql`record = ${record}`],
    [recordId, sql`record_id = ${recordId}`],
    [tellerNumber, sql`teller_number = ${tellerNumber}`],
    [since, sql`at >= ${since}`],
    [until, sql`at < ${until}`],
    [before, sql`id < ${before}`],
  ] as const;
  const where = conditions.reduce(
    (all, [value, condition]) => (value === undefined ? all : sql`${all} and ${condition}`),
    sql`true`,
  );
  return tx.query(sql`select * from changes where ${where} order by id desc limit ${limit}`);
}
