import { ach, formatCents, type PlainDate } from '@estes/contracts';
import {
  handle,
  insertInto,
  sql,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import type { Entry, PrismaClient } from '../generated/client.ts';
import type { Addenda, NachaEntry } from '../nacha/index.ts';

type Row = Omit<Entry, 'creditUnionId'>;
type Receiver = Omit<ach.Entry, keyof Row>;

/** An addenda's fields as text, less those that are blank. */
function fieldsOf({ recordType, ...addenda }: Addenda): Record<string, string> {
  const fields: Record<string, string> = {};
  for (const [name, value] of Object.entries<string | number | bigint | null>(addenda)) {
    if (value === null || value === '') continue;
    fields[name] = typeof value === 'bigint' ? formatCents(value) : String(value);
  }
  return fields;
}

export function entryRow(
  entry: NachaEntry,
  seal: (plain: string) => string,
): Omit<Row, 'fileId' | 'position'> {
  const { batch, addenda } = entry;
  const receiver: Receiver = {
    accountNumber: entry.accountNumber,
    name: entry.name,
    identification: entry.identification,
    discretionaryData: entry.fields.discretionaryData ?? entry.fields.paymentType ?? '',
    checkSerial: entry.checkSerial,
    addendaCount: addenda.length,
    addenda: addenda.slice(0, ach.MAX_LISTED_ADDENDA).map(fieldsOf),
  };
  return {
    line: entry.line,
    entryClass: batch.entryClass,
    transactionCode: entry.transactionCode,
    traceNumber: entry.traceNumber,
    routingNumber: entry.routingNumber,
    companyName: entry.companyName,
    companyId: batch.companyId,
    companyDiscretionaryData:
      'discretionaryData' in batch.fields ? batch.fields.discretionaryData : '',
    entryDescription: batch.description,
    effectiveDate: batch.effectiveDate ?? null,
    sealedReceiver: seal(JSON.stringify(receiver)),
  };
}

export function keepEntries(tx: Transaction, rows: readonly Row[]): void {
  tx.send(sql`${insertInto('entries', rows)} on conflict do nothing`);
}

export function entriesHandler({ db, vault }: Platform<PrismaClient>): Handler {
  return handle(ach.readEntries, async ({ fileId, positions }, context) => {
    const rows = await db.read(context, ({ models }) =>
      models.entry.findMany({
        where: { fileId, position: { in: positions } },
        omit: { creditUnionId: true, fileId: true, position: true },
        orderBy: { position: 'asc' },
      }),
    );
    return rows.map(({ sealedReceiver, effectiveDate, ...sent }) => ({
      ...sent,
      effectiveDate: effectiveDate as PlainDate | null,
      ...(JSON.parse(vault.open(context.creditUnionId, sealedReceiver)) as Receiver),
    }));
  });
}
