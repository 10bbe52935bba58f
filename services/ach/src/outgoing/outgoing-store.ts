import { ach, type AccountNumber, type Cents, type PlainDate } from '@estes/contracts';
import { insertInto, newId, sql, type Sql, type Transaction, type Vault } from '@estes/infra';
import type { Place } from '../entries/entry-store.ts';
import { accountIn } from '../entries/view.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { isRetry } from '../placing/nature.ts';
import { meaningOf } from './codes.ts';
import { isLate } from './deadlines.ts';
import type { Particulars } from './drafts.ts';

export type Status = 'requested' | 'pending' | 'sent';

/** An answer that has been decided on. */
export interface Outgoing extends Place {
  readonly kind: ach.OutgoingKind;
  readonly code: string;
  readonly entry: NachaEntry;
  readonly account: AccountNumber | null;
  readonly sendBy: PlainDate | null;
  readonly particulars: Particulars;
  readonly statementSignedOn?: PlainDate | undefined;
}

export interface OutgoingRow extends Place {
  readonly id: string;
  readonly kind: ach.OutgoingKind;
  readonly code: string;
  readonly status: Status;
  readonly originalTrace: string;
  readonly member: number | null;
  readonly suffix: number | null;
  readonly amount: Cents;
  readonly settlementDate: PlainDate;
  readonly sendBy: PlainDate | null;
  readonly statementSignedOn: PlainDate | null;
  readonly sealedParticulars: string;
  readonly traceNumber: string | null;
  readonly sentOn: PlainDate | null;
  readonly name: string | null;
  readonly url: string | null;
}

export const sendsBack = (kind: ach.OutgoingKind): boolean => !kind.endsWith('change');

/** Every change to what is queued is made under this lock. */
export const lockOutgoing = (tx: Transaction): void => tx.lock('outgoing');

/** An entry that already has such an answer keeps it. Gives the ids that the new ones take. */
export function addOutgoing(
  tx: Transaction,
  vault: Vault,
  answers: readonly Outgoing[],
  stage: { status: Status; returnSetId?: string },
): string[] {
  const rows = answers.map(({ entry, account, particulars, ...answer }) => ({
    ...{ ...answer, ...stage, ...account, id: newId(), sendsBack: sendsBack(answer.kind) },
    ...{ originalTrace: entry.traceNumber, companyId: ach.companyKey(entry.batch.companyId) },
    ...{ retry: isRetry(entry), settlementDate: entry.settlementDate },
    amount: sendsBack(answer.kind) ? entry.amountCents : 0n,
    sealedParticulars: vault.seal(tx.creditUnionId, JSON.stringify(particulars)),
  }));
  if (rows.length > 0) tx.send(sql`${insertInto('outgoing_entries', rows)} on conflict do nothing`);
  return rows.map(({ id }) => id);
}

export function readOutgoing(tx: Transaction, clauses: Sql): Promise<OutgoingRow[]> {
  return tx.query(sql`
    select * from outgoing_entries left join lateral (
      select sent_on, name, url from dispatches d where d.id = dispatch_id offset 0) file on true
    ${clauses}`);
}

export async function answerTo(
  tx: Transaction,
  { fileId, position }: Place,
  kind: ach.OutgoingKind,
): Promise<OutgoingRow | undefined> {
  const place = sql`file_id = ${fileId} and position = ${position}`;
  return (await readOutgoing(tx, sql`where ${place} and sends_back = ${sendsBack(kind)}`))[0];
}

export function outgoingView(row: OutgoingRow, today: PlainDate): ach.OutgoingEntry {
  const { id, kind, code, fileId, position, originalTrace, amount, sendBy, name, url } = row;
  const sentOn = row.status === 'sent' ? row.sentOn : null;
  return {
    ...{ id, kind, code, meaning: meaningOf(code), status: sentOn ? 'sent' : 'pending' },
    ...{ fileId, position, originalTrace, accountNumber: accountIn(row), amount, sendBy, sentOn },
    statementSignedOn: row.statementSignedOn,
    late: isLate(sendBy, sentOn ?? today),
    traceNumber: row.traceNumber,
    file: name && url ? { name, url } : null,
  };
}
