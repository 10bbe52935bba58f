import {
  ach,
  clearing,
  id as idShape,
  isOutage,
  isRefusal,
  pageOf,
  readCursor,
  Refusal,
  type Content,
  type Context,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Sql, type Transaction } from '@estes/infra';
import { readRoutingTable, receive } from './receive.ts';

interface PartRow extends Omit<ach.DividedFile['parts'][number], 'creditUnionId'> {
  readonly dividedFileId: string;
  readonly recipient: string | null;
  readonly refusals: number;
  readonly name: string | null;
}

const readParts = (tx: Transaction, condition: Sql): Promise<PartRow[]> =>
  tx.query(sql`
    select parts.*, (select name from divided_files where id = divided_file_id)
    from parts where ${condition} order by id`);

async function readFiles(tx: Transaction, condition: Sql, limit = 1): Promise<ach.DividedFile[]> {
  const files = await tx.query<Omit<ach.DividedFile, 'parts'>>(sql`
    select id, name, received_at, item_count, debit, credit from divided_files
    where content_hash is not null and ${condition} order by id desc limit ${limit}`);
  const parts = await readParts(
    tx,
    sql`divided_file_id = any (${files.map(({ id }) => id)}::uuid[])`,
  );
  return files.map((file) => ({
    ...file,
    parts: parts
      .filter(({ dividedFileId }) => dividedFileId === file.id)
      .map(({ dividedFileId, recipient, refusals, name, ...part }) => ({
        ...part,
        creditUnionId: recipient,
      })),
  }));
}

export function divisionHandlers(platform: Platform): Handler[] {
  const { db, call, vault } = platform;

  async function* contentOf(partId: string, context: Context): Content {
    for (let after = 0; ;) {
      const select = sql`
        select index, sealed_text from part_pieces
        where part_id = ${partId} and index > ${after} order by index limit 1`;
      const piece = await db.read(context, (tx) =>
        tx.first<{ index: number; sealedText: string }>(select),
      );
      if (!piece) return;
      yield Buffer.from(vault.open(context.creditUnionId, piece.sealedText));
      after = piece.index;
    }
  }

  async function hold(
    { id }: PartRow,
    why: string,
    context: Context,
    refused = false,
  ): Promise<void> {
    const update = sql`
      update parts set held_because = ${why}, refusals = refusals + ${Number(refused)}::integer
      where id = ${id} and file_id is null`;
    await db.transact(context, (tx) => tx.send(update));
  }

  /** Under one key until it is refused, so that an upload whose answer was lost is found again. */
  async function deliver(part: PartRow, creditUnionId: string, context: Context): Promise<void> {
    const { id, name, refusals } = part;
    const key = vault.digestId('part', id, String(refusals));
    const theirs = { ...context, creditUnionId, idempotency: { key, fingerprint: key } };
    const upload = {
      kind: 'ach',
      name: name ?? undefined,
      content: contentOf(id, context),
    } as const;
    try {
      const file = await call(clearing.uploadFile, upload, theirs);
      await db.transact(context, (tx) => {
        tx.send(sql`update parts set file_id = ${file.id}, held_because = null where id = ${id}`);
        tx.send(sql`delete from part_pieces where part_id = ${id}`);
      });
    } catch (error) {
      // One credit union's trouble must not keep the others from their entries.
      if (!isRefusal(error)) throw error;
      await hold(part, error.message, context, !isOutage(error));
    }
  }

  async function claimantsOf(
    { routingNumbers }: PartRow,
    context: Context,
  ): Promise<readonly string[]> {
    return (await readRoutingTable(call, context)).get(routingNumbers[0]?.slice(0, 8) ?? '') ?? [];
  }

  async function readPart(id: string, context: Context): Promise<PartRow> {
    const [part] = await db.read(context, (tx) => readParts(tx, sql`id = ${id}`));
    if (part) return part;
    throw new Refusal('file_not_found', `There is no part ${id}.`);
  }

  const readFile = async (id: string, context: Context): Promise<ach.DividedFile> =>
    (await db.read(context, (tx) => readFiles(tx, sql`id = ${id}`)))[0] as ach.DividedFile;

  const UNCLAIMED = 'No one credit union has the routing number.';

  return [
    handle(ach.divideFile, async (upload, context) => {
      const id = await receive(platform, upload, context);
      const held = sql`divided_file_id = ${id} and file_id is null`;
      for (const part of await db.read(context, (tx) => readParts(tx, held))) {
        if (part.recipient) await deliver(part, part.recipient, context);
        else await hold(part, UNCLAIMED, context);
      }
      return readFile(id, context);
    }),

    handle(ach.deliverPart, async ({ id, creditUnionId: chosen }, context) => {
      const part = await readPart(id, context);
      const claimants = part.recipient ? [part.recipient] : await claimantsOf(part, context);
      if (chosen !== undefined && !claimants.includes(chosen)) {
        throw new Refusal(
          'invalid_request',
          "creditUnionId: must be one that has the part's routing number.",
        );
      }
      const wanted = chosen ?? (claimants.length === 1 ? claimants[0] : undefined);
      if (wanted && !part.fileId) {
        // The first choice stands, so that two requests cannot give it to two credit unions.
        const assign = sql`
          update parts set recipient = coalesce(recipient, ${wanted}) where id = ${id} returning recipient`;
        const assigned = await db.transact(context, (tx) =>
          tx.first<{ recipient: string }>(assign),
        );
        await deliver(part, assigned?.recipient ?? wanted, context);
      }
      return readFile(part.dividedFileId, context);
    }),

    handle(ach.downloadPart, async ({ id }, context) => {
      const { fileId, recipient, routingNumbers } = await readPart(id, context);
      if (fileId)
        throw new Refusal('file_not_found', `The part is now file ${fileId} of ${recipient}.`);
      return { fileName: `${routingNumbers[0]}.ach`, content: contentOf(id, context) };
    }),

    handle(ach.listDividedFiles, async ({ held, cursor, limit }, context) => {
      const before = readCursor(idShape, cursor);
      const isHeld = sql`exists (
        select from parts where divided_file_id = divided_files.id and file_id is null)`;
      const condition = sql`${before ? sql`id < ${before}` : sql`true`}
        and ${held === undefined ? sql`true` : sql`${isHeld} = ${held}`}`;
      const files = await db.read(context, (tx) => readFiles(tx, condition, limit + 1));
      return pageOf(files, limit, ({ id }) => id);
    }),
  ];
}
