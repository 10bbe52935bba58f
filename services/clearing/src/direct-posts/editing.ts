/** Changes to a batch before it posts. Each is audited, and checks the lines that it touches. */
import { clearing, formatCents, Refusal, type Context } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Transaction } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { readDetailed, type Detailed, type Directory } from '../senders/directory.ts';
import {
  audited,
  keepBatch,
  keepLines,
  lockBatch,
  readBatch,
  readLinesOf,
  requireEditing,
  withTotals,
  type Batch,
} from './batch-store.ts';
import { headerFor } from './header.ts';
import { accountOf, reviewed, type Line } from './lines.ts';
import { withDefaults } from './read.ts';

export function directoryFor(
  platform: ClearingPlatform,
  lines: readonly { readonly base?: number | null | undefined }[],
  context: Context,
): Promise<Directory<Detailed>> {
  const members = lines.map(({ base }) => (base ? { member: base } : undefined));
  return readDetailed(platform, members, context);
}

export const viewOf = (line: Line): clearing.DirectPostLine => ({
  ...line,
  accountNumber: accountOf(line) ?? null,
});

/** Checks every line against the accounts as they are now, and saves what `change` makes of it. */
export async function reviseBatch(
  platform: ClearingPlatform,
  id: string,
  { context, header = {}, change = (batch) => batch }: Revision,
): Promise<clearing.DirectPost> {
  const { db } = platform;
  const named = await db.read(context, (tx) => readLinesOf(tx, id));
  const directory = await directoryFor(platform, named, context);
  return platform.once(clearing.directPost, context, async (tx) => {
    const before = requireEditing(await lockBatch(tx, id));
    const headed = { ...before, ...header };
    keepLines(tx, id, reviewed(await readLinesOf(tx, id), directory, headed));
    const after = change(await withTotals(tx, headed));
    saveBatch(tx, context, { before, after });
    return after;
  });
}

interface Revision {
  readonly context: Context;
  readonly header?: Partial<clearing.DirectPostHeader>;
  readonly change?: (batch: clearing.DirectPost) => clearing.DirectPost;
}

function saveBatch(
  tx: Transaction,
  context: Context,
  sides: Record<'before' | 'after', Batch>,
): void {
  const [before, after] = [audited(sides.before), audited(sides.after)];
  keepBatch(tx, sides.after);
  audit(tx, context, { record: 'direct_post', recordId: sides.after.id, before, after });
}

interface Edit {
  readonly batch: Batch;
  readonly directory: Directory<Detailed>;
  readonly before?: Line;
  readonly after: Line;
}

/** A member's other lines are checked too, since they draw on the same funds. */
async function saveLine(tx: Transaction, context: Context, edit: Edit): Promise<Line> {
  const { batch, directory, before, after } = edit;
  const bases = [before?.base, after.base].filter((base) => base && directory.hasMember(base));
  const related = sql`base = any (${bases}::integer[]) and line <> ${after.line}`;
  const others = await readLinesOf(tx, batch.id, related);
  const lines = reviewed(
    [...others, after].sort((a, b) => a.line - b.line),
    directory,
    batch,
  );
  keepLines(tx, batch.id, lines);

  const [was, is] = [before, after].map((side) => {
    if (!side) return undefined;
    const { line, error, amount, ...fields } = side;
    return { ...fields, amount: amount === null ? null : formatCents(amount) };
  });
  const recordId = `${batch.id}/${after.line}`;
  audit(tx, context, { record: 'direct_post_line', recordId, before: was, after: is });
  return lines.find(({ line }) => line === after.line) ?? after;
}

async function readLine(tx: Transaction, id: string, line: number): Promise<Line> {
  const [found] = await readLinesOf(tx, id, sql`line = ${line}`);
  if (found) return found;
  await readBatch(tx, id);
  throw new Refusal('line_not_found', `Direct post ${id} has no line ${line}.`);
}

export function editingHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once } = platform;
  return [
    handle(clearing.changeDirectPost, async ({ id, ...asked }, context) => {
      const before = requireEditing(await db.read(context, (tx) => readBatch(tx, id)));
      const header = await headerFor(platform, { asked, before }, context);
      return reviseBatch(platform, id, { context, header });
    }),

    handle(clearing.addDirectPostLine, async ({ id, ...fields }, context) => {
      const directory = await directoryFor(platform, [fields], context);
      return once(clearing.directPostLine, context, async (tx) => {
        const batch = requireEditing(await lockBatch(tx, id));
        const { last = 0, count = 0 } =
          (await tx.first<{ last: number; count: number }>(sql`
            select max(line) as last, count(*)::integer
            from direct_post_lines where batch_id = ${id}`)) ?? {};
        if (count >= clearing.MAX_DIRECT_POST_LINES) {
          throw new Refusal('too_large', `A direct post may have ${count} lines.`);
        }
        const after = withDefaults({ line: last + 1, ...fields }, {});
        return viewOf(await saveLine(tx, context, { batch, directory, after }));
      });
    }),

    handle(clearing.changeDirectPostLine, async ({ id, line, ...changes }, context) => {
      const seen = await db.read(context, (tx) => readLine(tx, id, line));
      const directory = await directoryFor(platform, [seen, changes], context);
      return once(clearing.changeDirectPostLine.output, context, async (tx) => {
        const batch = requireEditing(await lockBatch(tx, id));
        const before = await readLine(tx, id, line);
        const after = { ...before, ...changes };
        return viewOf(await saveLine(tx, context, { batch, directory, before, after }));
      });
    }),

    handle(clearing.clearDirectPost, ({ id }, context) =>
      once(clearing.clearDirectPost.output, context, async (tx) => {
        const before = await lockBatch(tx, id);
        if (before.status !== 'cleared') requireEditing(before);
        const after = { ...before, status: 'cleared' } as const;
        saveBatch(tx, context, { before, after });
        return withTotals(tx, after);
      }),
    ),
  ];
}
