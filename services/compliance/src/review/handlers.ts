import {
  compliance,
  members,
  pageOf,
  Refusal,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { handle, type Handler, type Platform, type Transaction } from '@estes/infra';
import { readBlockedParties } from '../blocks/block-store.ts';
import type { ListKeeper } from '../lists/list-keeper.ts';
import { idAfter } from '../paging.ts';
import { signatureOf } from '../screenings/log.ts';
import { identityOf, inForceFor, screen, type Exemption } from '../screenings/screen.ts';
import { readSettings } from '../settings/settings.ts';
import { catchUp } from './follow-names.ts';
import { requireParty } from './parties.ts';
import * as store from './review-store.ts';

type Party = members.NamedOnAccounts;

async function readStandings(
  tx: Transaction,
  ids: string[],
): Promise<(party: Party) => compliance.Standing> {
  const [stamps, exemptions, blocked] = await Promise.all([
    store.readStamps(tx, ids),
    store.readExemptions(tx, ids),
    readBlockedParties(tx, ids),
  ]);
  return (party) => {
    const stamp = stamps.get(party.partyId);
    return {
      ...party,
      scannedAt: stamp?.scannedAt ?? null,
      matches: stamp?.matches ?? [],
      exemption: inForceFor(party, exemptions.get(party.partyId)) ?? null,
      blocked: blocked.has(party.partyId),
    };
  };
}

const standingOf = async (tx: Transaction, party: Party): Promise<compliance.Standing> =>
  (await readStandings(tx, [party.partyId]))(party);

export function reviewHandlers({ db, call, once, now }: Platform, lists: ListKeeper): Handler[] {
  async function listStandings(
    readIds: typeof store.readExemptParties,
    { cursor, limit }: Input<typeof compliance.listHits>,
    context: Context,
  ): Promise<Output<typeof compliance.listHits>> {
    const page = { after: idAfter(cursor), limit: limit + 1 };
    await catchUp(call, context);
    const found = await db.read(context, (tx) => readIds(tx, page));
    const { items: ids, nextCursor } = pageOf(found, limit, (id) => id);
    const [parties, standingOfOne] = await Promise.all([
      call(members.describeParties, { ids }, context),
      db.read(context, (tx) => readStandings(tx, ids)),
    ]);
    return { items: parties.map(standingOfOne), nextCursor };
  }

  /** Grants an exemption or, with no reason, withdraws it. Either way the name is screened again. */
  async function review(
    { id, reason }: { id: string; reason?: string },
    context: Context,
  ): Promise<compliance.Standing> {
    const party = await requireParty(call, context, id);
    const list = await lists.required();
    const { partyId, name } = party;
    const { revisedAt } = list.version;
    return once(compliance.getStanding.output, context, async (tx) => {
      store.takeTurn(tx);
      const [matching, standing, exemptions] = await Promise.all([
        readSettings(tx),
        standingOf(tx, party),
        store.readExemptions(tx, [partyId]),
      ]);
      const unexempted = screen(list, party, { matching }).matches;
      let after: Exemption | undefined;
      if (reason !== undefined) {
        if (standing.blocked) throw new Refusal('party_blocked', 'Release the block first.');
        // A scan with looser options may have found what the settings would not.
        if (unexempted.length + standing.matches.length === 0) {
          throw new Refusal('no_sanctions_hit', 'The name matches nothing on the list.');
        }
        const reviewed = { exemptedAt: now(), reviewer: signatureOf(context), reason };
        after = { partyId, identity: identityOf(party), coversThrough: revisedAt, ...reviewed };
      }
      store.changeExemption(tx, context, { before: exemptions.get(partyId), after });
      const matches = after ? null : store.openMatches(unexempted);
      store.writeStamps(tx, [
        { partyId, name, scannedAt: now(), listRevisedAt: revisedAt, matches },
      ]);
      return standingOf(tx, party);
    });
  }

  return [
    handle(compliance.getStanding, async ({ id }, context) => {
      const party = await requireParty(call, context, id);
      return db.read(context, (tx) => standingOf(tx, party));
    }),
    handle(compliance.listHits, (page, context) =>
      listStandings(store.readPartiesWithHits, page, context),
    ),
    handle(compliance.listExemptions, (page, context) =>
      listStandings(store.readExemptParties, page, context),
    ),
    handle(compliance.exemptName, review),
    handle(compliance.withdrawExemption, review),
  ];
}
