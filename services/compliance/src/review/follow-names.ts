/** Stamps and exempts the names that `members` has stored, from the screenings that it cites. */
import { members, runtimeOf, systemContext, type Context } from '@estes/contracts';
import { on, onMany, type Call, type Consumer, type Transaction } from '@estes/infra';
import { NEVER, noteScreenedThrough } from '../scans/watch.ts';
import { readLogged, type Logged } from '../screenings/log.ts';
import { identityOf, inForceFor } from '../screenings/screen.ts';
import { changeExemption, readExemptions, takeTurn, writeStamps } from './review-store.ts';

async function stamp(tx: Transaction, partyId: string, logged: Logged | undefined): Promise<void> {
  noteScreenedThrough(tx, logged?.listRevisedAt ?? NEVER);
  if (!logged) return;
  const { name, at, listRevisedAt, review, screenedBy: reviewer } = logged;
  const context = systemContext(tx.creditUnionId);
  const before = (await readExemptions(tx, [partyId])).get(partyId);
  if (listRevisedAt && review !== null) {
    const after = {
      ...{ partyId, identity: identityOf(name), reviewer, reason: review },
      ...{ exemptedAt: at, coversThrough: listRevisedAt },
    };
    changeExemption(tx, context, { before, after });
  } else if (!inForceFor(name, before)) changeExemption(tx, context, { before });

  if (!listRevisedAt || logged.status === 'not_screened') return;
  // A name with matches is stored only once they have been reviewed.
  writeStamps(tx, [{ partyId, name: name.name, scannedAt: at, listRevisedAt, matches: null }]);
}

export const followNames: Consumer<unknown> = {
  name: 'names',
  reactions: [
    on(members.nameScreened, async (tx, { partyId, screeningId }) => {
      takeTurn(tx);
      const [logged] = await readLogged(tx, [screeningId]);
      await stamp(tx, partyId, logged);
    }),
    onMany(members.namesUnscreened, (tx) => noteScreenedThrough(tx, NEVER)),
  ],
};

/** Answers once every name that was stored before now is known here. */
export async function catchUp(call: Call, context: Context): Promise<void> {
  const noEvents = { after: 0, limit: 0, types: [] };
  const { head: position } = await call(runtimeOf.members.readEvents, noEvents, context);
  await call(runtimeOf.compliance.catchUp, { source: 'members', position }, context);
}
