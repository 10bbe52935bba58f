/**
 * Makes files of the answers that are pending. A file's entries, traces and header are committed
 * before it is written, so one that a crash cut short is written again the same, and kept once.
 */
import { Readable } from 'node:stream';
import { clearing, type ach, type Content, type Context, type Output } from '@estes/contracts';
import { newId, sql, type Platform, type Transaction, type Vault } from '@estes/infra';
import { entryAt, withEntries, type Place } from '../entries/entry-store.ts';
import { writeNacha, type FileDraft } from '../nacha/index.ts';
import { answerIn } from '../placing/nature.ts';
import { batchesOf, type Answer, type Particulars } from './drafts.ts';
import { takeFileHeader, takeTraceNumbers, type Sender } from './numbering.ts';
import { lockOutgoing, readOutgoing, type OutgoingRow } from './outgoing-store.ts';

/** A file is written in memory, and more than this many answers make several. */
const MOST_IN_A_FILE = 5000;

interface Dispatch {
  readonly id: string;
  readonly returnSetId: string | null;
  readonly name: string;
  readonly header: Omit<FileDraft, 'batches'>;
}

/** A set's returns have files of their own. Without a set, it takes whatever has none. */
async function nextDispatch(
  tx: Transaction,
  { vault, now }: Platform,
  { sender, returnSetId }: { sender: Sender; returnSetId: string | null },
): Promise<Dispatch | undefined> {
  lockOutgoing(tx);
  const ofSet = sql`return_set_id is not distinct from ${returnSetId}::uuid`;
  const begun = await tx.first<Dispatch>(
    sql`select * from dispatches where url is null and ${ofSet}`,
  );
  if (begun) return begun;
  const pending = await tx.query<Place & { id: string }>(sql`
    select id, file_id, position from outgoing_entries where status = 'pending' and ${ofSet}
    order by kind, file_id, position limit ${MOST_IN_A_FILE}`);
  if (pending.length === 0) return undefined;

  const sequences = await takeTraceNumbers(tx, pending.length);
  const answered = await withEntries(tx, vault, pending);
  const traces = answered.map(({ entry }, at) => entry.fields.receivingDfi + (sequences[at] ?? ''));
  const header = await takeFileHeader(tx, sender, now());
  const stamp = `${header.creationDate.replaceAll('-', '')}-${header.creationTime}${header.idModifier}`;
  const name = `${returnSetId ? 'returns' : 'notices'}-${stamp}.ach`;
  const dispatch = { id: newId(), returnSetId, name, header };
  tx.insert('dispatches', [{ ...dispatch, sentOn: sender.today }]);
  tx.send(sql`
    update outgoing_entries set dispatch_id = ${dispatch.id}, trace_number = trace
    from unnest(${pending.map(({ id }) => id)}::uuid[], ${traces}::text[]) as given (entry, trace)
    where id = entry`);
  return dispatch;
}

/** The return of ours that a dishonored return sends back. Trace numbers come round again. */
export async function returnDishonoredBy(
  tx: Transaction,
  dishonor: Pick<Answer['entry'], 'addenda'>,
): Promise<OutgoingRow | undefined> {
  const said = answerIn(dishonor);
  if (said?.kind !== 'dishonoredReturn') return undefined;
  const clauses = sql`where trace_number = ${said.returnTrace} and kind = 'return' order by id desc limit 1`;
  return (await readOutgoing(tx, clauses))[0];
}

async function answersIn(tx: Transaction, vault: Vault, dispatchId: string): Promise<Answer[]> {
  const rows = await readOutgoing(
    tx,
    sql`where dispatch_id = ${dispatchId} order by right(trace_number, 7)`,
  );
  const answers: Answer[] = [];
  for (const { kind, code, traceNumber, sealedParticulars, entry } of await withEntries(
    tx,
    vault,
    rows,
  )) {
    const particulars = JSON.parse(vault.open(tx.creditUnionId, sealedParticulars)) as Particulars;
    const corrected = code === 'R74' ? await returnDishonoredBy(tx, entry) : undefined;
    const original = corrected && (await entryAt(tx, vault, corrected)).entry;
    answers.push({ kind, code, traceNumber: traceNumber ?? '', particulars, entry, original });
  }
  return answers;
}

export async function dispatchPending(
  platform: Platform,
  which: { sender: Sender; returnSetId: string | null },
  context: Context,
): Promise<Output<typeof ach.sendPending>> {
  const { db, call, vault } = platform;
  const done: Output<typeof ach.sendPending> = { sent: 0, files: [] };
  for (;;) {
    const dispatch = await db.transact(context, (tx) => nextDispatch(tx, platform, which));
    if (!dispatch) return done;
    const { id, name, header, returnSetId } = dispatch;
    const answers = await db.read(context, (tx) => answersIn(tx, vault, id));
    const content: Content = Readable.from([
      Buffer.from(writeNacha({ ...header, batches: batchesOf(answers) })),
    ]);
    const file = { id, kind: 'ach', name, returnSetId: returnSetId ?? undefined, content } as const;
    const { url } = await call(clearing.storeOutgoingFile, file, {
      ...context,
      idempotency: undefined,
    });
    await db.transact(context, (tx) => {
      tx.send(sql`update dispatches set url = ${url} where id = ${id}`);
      tx.send(sql`update outgoing_entries set status = 'sent' where dispatch_id = ${id}`);
    });
    done.sent += answers.length;
    done.files.push({ name, url });
  }
}
