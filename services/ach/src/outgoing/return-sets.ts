/** What `clearing` asks of ACH when it returns items. */
import { ach, clearing, deposits, type Context, type PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { withEntries, type KeptEntry } from '../entries/entry-store.ts';
import { findEntry } from '../entries/handlers.ts';
import { closeFollowUp } from '../follow-ups/follow-up-store.ts';
import { dateOfDeathFor } from '../placing/deaths.ts';
import { readDirectory } from '../placing/directory.ts';
import { readDeaths } from '../placing/history.ts';
import { readReceiver } from '../placing/locator.ts';
import { checkNumberOf } from '../placing/nature.ts';
import { codeFor, isForDeath, notAllowed, sendByOf } from './codes.ts';
import { isLate } from './deadlines.ts';
import { dispatchPending } from './dispatch.ts';
import {
  addOutgoing,
  answerTo,
  lockOutgoing,
  type Outgoing,
  type OutgoingRow,
} from './outgoing-store.ts';
import { recordedDeath, requireReturnable } from './sending-back.ts';

type Returned = clearing.Exception & KeptEntry;

const AT_ONCE = 500;

/** R17 means nothing to its receiver without a word on the cause. */
const informationFor = ({ reason, remark }: Returned, code: string): string | undefined =>
  remark ?? (code === 'R17' ? reason.replaceAll('_', ' ').toUpperCase() : undefined);

async function returnsOf(
  platform: Platform,
  { returned, today }: { returned: readonly Returned[]; today: PlainDate },
  context: Context,
): Promise<Outgoing[]> {
  const mayBeOfDeath = ({ reason, returnCode }: Returned): boolean =>
    reason === 'channel_not_allowed' || isForDeath(returnCode);
  const wanted = returned.filter(mayBeOfDeath).flatMap((each) => each.accountNumber?.member ?? []);
  const directory = await readDirectory(platform.call, wanted, context);
  const deathsOf = await readDeaths(platform, { wanted, directory, reported: [] }, context);

  return returned.map((each) => {
    const { fileId, position, entry, accountNumber: account, reason, settlementDate } = each;
    const deceased = account !== null && directory.get(account.member)?.deceased === true;
    const code = each.returnCode ?? codeFor(reason, { today, deceased });
    const deaths = account && isForDeath(code) ? deathsOf(account) : [];
    return {
      ...{ kind: 'return', code, fileId, position, entry, account },
      sendBy: sendByOf(code, { settlementDate, notifiedOn: today }),
      particulars: {
        information: informationFor(each, code),
        dateOfDeath: dateOfDeathFor(entry.name, deaths),
      },
    };
  });
}

/** What staff asked for has particulars of its own, which stand unless the code has changed. */
async function adoptRequests(
  tx: Transaction,
  { returns, returnSetId }: { returns: readonly Outgoing[]; returnSetId: string },
): Promise<void> {
  const requests = await tx.query<OutgoingRow>(
    sql`select * from outgoing_entries where status = 'requested'`,
  );
  for (const { id, fileId, position, code, amount, statementSignedOn } of requests) {
    const made = returns.find((each) => each.fileId === fileId && each.position === position);
    if (!made) continue;
    if (made.code !== code) {
      tx.send(sql`delete from outgoing_entries where id = ${id}`);
      continue;
    }
    tx.send(sql`
      update outgoing_entries set status = 'pending', return_set_id = ${returnSetId} where id = ${id}`);
    closeFollowUp(tx, made, `Answered with ${code}`);
    if (!statementSignedOn || !made.account) continue;
    tx.emit(ach.claimRecredited, { fileId, position, code, accountNumber: made.account, amount });
  }
}

async function endSingleStops(
  { call, vault }: Platform,
  returned: readonly Returned[],
  context: Context,
): Promise<void> {
  const ending = returned.map(async ({ id, reason, accountNumber: account, entry }) => {
    if (reason !== 'payment_stopped' || !account || entry.amountCents === 0n) return;
    const key = vault.digestId('end stop', id);
    const stopped = {
      ...{ account, direction: entry.direction, amount: entry.amountCents },
      ...{ originatorId: entry.batch.companyId || undefined, draftNumber: checkNumberOf(entry) },
    };
    await call(deposits.endSingleStop, stopped, {
      ...context,
      idempotency: { key, fingerprint: key },
    });
  });
  await Promise.all(ending);
}

export function returnSetHandlers(platform: Platform): Handler[] {
  const { db, call, vault } = platform;
  return [
    handle(ach.admitReturn, async ({ returnCode: code, ...place }, context) => {
      const request = await db.read(context, (tx) => answerTo(tx, place, 'return'));
      const { today } = await call(deposits.getToday, {}, context);
      if (request?.code === code && !isLate(request.sendBy, today)) return {};
      const found = await findEntry(platform, place, context);
      requireReturnable(found.entry, { code, today, notifiedOn: today, withStatement: false });
      if (isForDeath(code) && !(await recordedDeath(platform, found, context))) {
        throw notAllowed(`${code} needs a date of death, and none is on record`);
      }
      return {};
    }),

    handle(ach.writeReturns, async ({ returnSetId }, context) => {
      const sender = await readReceiver(platform, context);
      let cursor: string | undefined;
      do {
        const page = await call(
          clearing.listReturns,
          { id: returnSetId, cursor, limit: AT_ONCE },
          context,
        );
        const returned = await db.read(context, (tx) => withEntries(tx, vault, page.items));
        const returns = await returnsOf(platform, { returned, today: sender.today }, context);
        await db.transact(context, async (tx) => {
          lockOutgoing(tx);
          await adoptRequests(tx, { returns, returnSetId });
          addOutgoing(tx, vault, returns, { status: 'pending', returnSetId });
        });
        await endSingleStops(platform, returned, context);
        cursor = page.nextCursor ?? undefined;
      } while (cursor);
      await dispatchPending(platform, { sender, returnSetId }, context);
      return {};
    }),
  ];
}
