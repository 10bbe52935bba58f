import { bureau, id as idShape, Refusal, type Content, type Context } from '@estes/contracts';
import { newId, sql, type Call, type Platform, type Transaction } from '@estes/infra';
import { brokenFile } from '../files/check.ts';
import { readNacha, type NachaSummary } from '../nacha/index.ts';
import { Divider, routingTableOf, type Part, type RoutingTable } from './divider.ts';

const SPOOL_CHARACTERS = 1024 * 1024;

export async function readRoutingTable(call: Call, context: Context): Promise<RoutingTable> {
  const all: bureau.CreditUnion[] = [];
  let cursor: string | undefined;
  do {
    const { items, nextCursor } = await call(
      bureau.listCreditUnions,
      { cursor, limit: 500 },
      context,
    );
    all.push(...items);
    cursor = nextCursor ?? undefined;
  } while (cursor);
  return routingTableOf(all);
}

/** One pass, in which the parts' text is stored a megabyte at a time. */
async function spool(
  { db, call, vault }: Platform,
  { id, content }: { id: string; content: Content },
  context: Context,
): Promise<{ summary: NachaSummary; parts: Map<Part, string> }> {
  const table = await readRoutingTable(call, context);
  const parts = new Map<Part, string>();
  let divider: Divider | undefined;
  let index = 0;

  async function store(taken: [Part, string][]): Promise<void> {
    index++;
    const pieces = taken.map(([part, text]) => {
      if (!parts.has(part)) parts.set(part, newId());
      const sealedText = vault.seal(context.creditUnionId, text);
      return { partId: parts.get(part), index, dividedFileId: id, sealedText };
    });
    await db.transact(context, (tx) => tx.insert('part_pieces', pieces));
  }

  for await (const read of readNacha(content)) {
    if (read.kind === 'header') divider = new Divider(table, read.record);
    if (read.kind === 'entry') divider?.add(read.entry);
    if (read.kind === 'summary') {
      if (!read.summary.valid) throw brokenFile(read.summary.errors);
      divider?.finish();
      await store(divider?.take() ?? []);
      return { summary: read.summary, parts };
    }
    if (divider && divider.pendingCharacters > SPOOL_CHARACTERS) await store(divider.take());
  }
  throw new Error('The NACHA reader ended without a summary');
}

async function keep(
  tx: Transaction,
  id: string,
  { summary, parts }: Awaited<ReturnType<typeof spool>>,
): Promise<string> {
  const { headerKey, contentHash } = summary.identity ?? {};
  tx.lock('divided files');
  const earlier = await tx.first<{ id: string; contentHash: string }>(sql`
    select id, content_hash from divided_files
    where sender_key = ${headerKey} or content_hash = ${contentHash} order by id limit 1`);
  if (earlier) {
    const what = earlier.contentHash === contentHash ? 'contents' : 'header';
    throw new Refusal(
      'duplicate_file',
      `This file has the same ${what} as divided file ${earlier.id}.`,
    );
  }
  tx.send(sql`
    update divided_files set sender_key = ${headerKey}, content_hash = ${contentHash},
      item_count = ${summary.entries}, debit = ${summary.debit}, credit = ${summary.credit}
    where id = ${id}`);
  const rows = [...parts].map(([{ recipient, routingNumbers, writer }, partId]) => ({
    ...{ id: partId, dividedFileId: id, recipient, routingNumbers: [...routingNumbers].sort() },
    heldBecause: 'It has yet to be delivered.',
    ...{
      itemCount: writer.entries,
      debit: writer.totals.totalDebit,
      credit: writer.totals.totalCredit,
    },
  }));
  tx.insert('parts', rows);
  return id;
}

/** Gives the id of the divided file. A broken or repeated one leaves nothing. */
export async function receive(
  platform: Platform,
  { name, content }: { name?: string | undefined; content: Content },
  context: Context,
): Promise<string> {
  const { db, once, now, vault, log } = platform;
  const id = newId();
  await db.transact(context, (tx) => tx.insert('divided_files', [{ id, name, receivedAt: now() }]));
  try {
    const spooled = await spool(platform, { id, content }, context);
    // The gateway made its fingerprint before it had seen the bytes.
    const { headerKey = '', contentHash = '' } = spooled.summary.identity ?? {};
    const idempotency = context.idempotency && {
      key: context.idempotency.key,
      fingerprint: vault.digestId(
        'division',
        context.idempotency.fingerprint,
        headerKey,
        contentHash,
      ),
    };
    return await once(idShape, { ...context, idempotency }, (tx) => keep(tx, id, spooled));
  } finally {
    // With it go the uploads that a crash cut short.
    const discard = sql`
      with unfinished as (
        delete from divided_files where content_hash is null
          and (id = ${id} or received_at < ${now()}::timestamptz - interval '1 hour') returning id)
      delete from part_pieces where divided_file_id in (select id from unfinished)`;
    await db
      .transact(context, (tx) => tx.send(discard))
      .catch((error: unknown) =>
        log.warn({ err: error }, 'An upload is left for the next to clear'),
      );
  }
}
