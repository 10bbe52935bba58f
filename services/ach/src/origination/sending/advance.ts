/** Everything that happens to payments because time has passed, or a crash left it undone. */
import { Readable } from 'node:stream';
import { addBankingDays, clearing, deposits, origination, systemContext } from '@estes/contracts';
import type { Content, Context } from '@estes/contracts';
import { handle, handleJob, sql } from '@estes/infra';
import type { Handler, JobHandler, Platform } from '@estes/infra';
import { passOnReturns } from '../answers/returned-money.ts';
import { momentOf, takeTurn } from '../desk.ts';
import { releaseDateOf } from '../payments/dates.ts';
import * as store from '../payments/payment-store.ts';
import { postDue } from './movements.ts';
import { prefund, release, type Releasing } from './release.ts';

const SWEEP_MS = 2000;

/** It is Estes's own work whoever prompted it, and is bound by no request's key or deadline. */
const ownWork = ({ creditUnionId, traceparent, epoch }: Context): Context => ({
  ...systemContext(creditUnionId),
  ...{ channel: 'ach', traceparent, epoch },
});

async function sendFiles({ db, call, vault }: Platform, context: Context): Promise<void> {
  for (;;) {
    const unsent = await db.read(context, (tx) =>
      tx.first<{ id: string; name: string; sealed: string }>(sql`
        select id, unsent_as as name, sealed_file as sealed from payments
        where unsent_as is not null limit 1`),
    );
    if (!unsent) return;
    const { id, name, sealed } = unsent;
    const content: Content = Readable.from([
      Buffer.from(vault.open(context.creditUnionId, sealed)),
    ]);
    const { url } = await call(
      clearing.storeOutgoingFile,
      { id, kind: 'ach', name, content },
      context,
    );
    await db.transact(context, async (tx) => {
      takeTurn(tx);
      const before = await store.requirePayment({ tx, vault, context }, id);
      store.writePayment(
        { tx, vault, context },
        { before, after: { ...before, file: { name, url } } },
      );
      tx.send(sql`update payments set unsent_as = null, sealed_file = null where id = ${id}`);
    });
  }
}

/** Sends the files and posts the money that decisions have left due. Gives the number posted. */
export async function finish(platform: Platform, asked: Context): Promise<number> {
  const context = ownWork(asked);
  const { postingDate } = await platform.call(deposits.getBusinessDay, {}, context);
  const posted = await postDue(platform, context, postingDate);
  await sendFiles(platform, context);
  return posted;
}

/** With `atOnce`, what is within two banking days does not wait for its half hour. */
async function releaseDue(releasing: Releasing, { atOnce }: { atOnce: boolean }): Promise<number> {
  const { platform, context, moment } = releasing;
  const { now, today } = moment;
  const near = sql`where status = 'scheduled' and date <= ${addBankingDays(today, 3)} order by date, id`;
  const [scheduled, interrupted] = await platform.db.read(context, (tx) =>
    Promise.all([
      store.readSummaries(tx, near),
      store.readPayments(
        { tx, vault: platform.vault, context },
        sql`where status = 'prefunding' order by id`,
      ),
    ]),
  );
  for (const payment of interrupted) await prefund(releasing, payment);
  let released = 0;
  for (const payment of scheduled) {
    const isDue = atOnce ? releaseDateOf(payment.date) <= today : payment.releaseAt <= now;
    if (isDue && (await release(releasing, payment))) released++;
  }
  return released;
}

async function advance(platform: Platform, asked: Context): Promise<origination.Advanced> {
  const context = ownWork(asked);
  const moment = await momentOf(platform, context);
  const { today, postingDate, creditUnion } = moment;
  // First, so that what a collection brings in today can prefund a payment.
  const posted =
    (await finish(platform, context)) + (await passOnReturns(platform, context, postingDate));
  // A sandbox's dates are not the clock's, so there the date alone decides.
  const released = await releaseDue({ platform, context, moment }, { atOnce: creditUnion.sandbox });
  await platform.db.transact(context, (tx) => {
    // The close brings these due. Until then the sweep need only look in now and again.
    const later = sql`now() + interval '10 minutes'`;
    tx.send(sql`
      update movements set try_at = ${later}
      where transaction_id is null and due_on > ${postingDate} and try_at <= now()`);
    if (!creditUnion.sandbox) return;
    tx.send(sql`
      update payments set release_at = ${later}
      where status = 'scheduled' and release_at <= now() and date > ${addBankingDays(today, 2)}`);
  });
  return { released, posted };
}

export const advanceHandler = (platform: Platform): Handler =>
  handle(origination.advance, (_, context) => advance(platform, context));

export const releaseJob = (platform: Platform): JobHandler =>
  handleJob(origination.releasePayments, async (_, asked) => {
    const context = ownWork(asked);
    const moment = await momentOf(platform, context);
    return { released: await releaseDue({ platform, context, moment }, { atOnce: true }) };
  });

export function keepAdvancing(platform: Platform): void {
  const { db, background } = platform;
  background.every('Advancing originated payments', SWEEP_MS, async () => {
    const due = await db.sweep<{ creditUnionId: string }>(
      sql`select * from list_origination_due()`,
    );
    for (const { creditUnionId } of due) {
      const context = systemContext(creditUnionId);
      await background.succeeds('Advancing payments', () => advance(platform, context));
    }
  });
}
