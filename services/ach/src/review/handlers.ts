import {
  ach,
  formatCents,
  id as idShape,
  pageOf,
  readCursor,
  Refusal,
  type Content,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { audit, handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { isAnswer, natureOf } from '../placing/nature.ts';
import { readSettings, requireBureau } from '../settings/settings.ts';
import { heldPages, heldView, pageAfter, readHeld, settlingOn, type Held } from './held-store.ts';

export async function requireReviewer(tx: Transaction, context: Context): Promise<void> {
  if ((await readSettings(tx)).reviewedBy === 'bureau') requireBureau(context);
}

export function faultInDecision(
  { entry, parties }: Pick<Held, 'entry' | 'parties'>,
  { decision, note }: Omit<Input<typeof ach.decideHeldEntry>, 'id'>,
): string | undefined {
  const isReturn = isAnswer(natureOf(entry));
  if (decision === 'return' && isReturn) {
    return 'decision: a return cannot be returned. Approve it, block it or keep holding it.';
  }
  if (decision === 'block' && (entry.direction === 'debit' || entry.amountCents === 0n)) {
    const instead = isReturn ? 'Approve it, or keep holding it' : 'Return this entry instead';
    return `decision: only a credit brings funds to block. ${instead}.`;
  }
  if (note) return undefined;
  if (decision === 'block') return 'note: must say on whose account the funds are blocked.';
  const doubt = decision === 'approve' && parties.find(({ status }) => status !== 'clean');
  if (!doubt) return undefined;
  return `note: must say how the ${doubt.role.replace('_', ' ')} was cleared, who was not found clean.`;
}

/** A spreadsheet would run a name that begins as a formula does. */
const cell = (text: string): string => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

async function* extractOf(pages: AsyncIterable<ach.HeldEntry[]>): Content {
  yield Buffer.from('held entry,trace,settlement date,direction,amount,role,name,finding\r\n');
  for await (const page of pages) {
    const rows = page.flatMap(({ id, settlementDate, direction, amount, parties, ach: sent }) =>
      parties.map(({ role, name, status }) => {
        const payment = [id, sent.traceNumber, settlementDate, direction, formatCents(amount)];
        return `${[...payment, role, cell(name), status].join()}\r\n`;
      }),
    );
    yield Buffer.from(rows.join(''));
  }
}

export function reviewHandlers(platform: Platform): Handler[] {
  const { db, once, vault } = platform;
  return [
    handle(ach.listHeldEntries, async ({ status, settlementDate, cursor, limit }, context) => {
      const condition = sql`status = ${status} and ${settlingOn(settlementDate)}`;
      const clauses = pageAfter(condition, readCursor(idShape, cursor), limit + 1);
      const held = await db.read(context, (tx) => readHeld(tx, vault, clauses));
      return pageOf(held.map(heldView), limit, ({ id }) => id);
    }),

    handle(ach.listHeldGroups, async (_, context) => {
      const items = await db.read(context, (tx) =>
        tx.query<Output<typeof ach.listHeldGroups>['items'][number]>(sql`
          select settlement_date, count(*)::integer,
            coalesce(sum(amount) filter (where direction = 'debit'), 0)::bigint as debit,
            coalesce(sum(amount) filter (where direction = 'credit'), 0)::bigint as credit,
            count(*) filter (where possible_hit)::integer as possible_hits,
            count(*) filter (where decision = 'hold')::integer as undecided
          from held_entries where status = 'held'
          group by settlement_date order by settlement_date`),
      );
      return { items, nextCursor: null };
    }),

    handle(ach.extractHeldParties, ({ settlementDate }, context) => {
      const condition = sql`status = 'held' and ${settlingOn(settlementDate)}`;
      const content = extractOf(heldPages(platform, condition, context));
      return Promise.resolve({ fileName: 'iat-parties.csv', content });
    }),

    handle(ach.decideHeldEntry, ({ id, ...mark }, context) =>
      once(ach.heldEntry, context, async (tx) => {
        const [held] = await readHeld(tx, vault, sql`where id = ${id} for update`);
        if (!held) throw new Refusal('held_entry_not_found', `There is no held entry ${id}.`);
        await requireReviewer(tx, context);
        if (held.status !== 'held') {
          const what =
            held.status === 'withdrawn' ? 'its file was removed' : 'a decision was applied';
          throw new Refusal('already_decided', `The entry is no longer held, since ${what}.`);
        }
        const fault = faultInDecision(held, mark);
        if (fault) throw new Refusal('invalid_request', fault);

        const after = { decision: mark.decision, note: mark.note ?? null };
        tx.send(sql`
          update held_entries
          set decision = ${after.decision}, note = ${after.note}, decided_by = ${context.actor}
          where id = ${id}`);
        const before = { decision: held.decision, note: held.note };
        const member = held.member ?? undefined;
        audit(tx, context, { record: 'ach_held_entry', recordId: held.id, member, before, after });
        return heldView({ ...held, ...after, decidedBy: context.actor });
      }),
    ),
  ];
}
