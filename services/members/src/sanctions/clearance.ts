/** Screens names against the SDN list on their way onto accounts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { compliance, isRefusal, lacking, members, Refusal } from '@estes/contracts';
import type { Context, Input, Output } from '@estes/contracts';
import type { Transaction } from '@estes/infra';
import type { PartyChoice } from '../parties/choose.ts';
import { readParties } from '../parties/party-store.ts';
import { kindOf, nameOf, type Party } from '../parties/party.ts';
import type { MembersPlatform } from '../platform.ts';

type Asking = Omit<Input<typeof compliance.screenApplicants>, 'applicants'>;
type Finding = Output<typeof compliance.screenApplicants>[number];

/** How long a teller waits for `compliance` before the name is left to a scan. */
const PATIENCE_MS = 5000;
const MATCHES_NAMED = 10;

export function nameToScreen(party: members.NewParty): compliance.NameToScreen {
  const { firstName, lastName } = party;
  return { name: nameOf(party), kind: kindOf(party), firstName, lastName };
}

const keyOf = (party: members.NewParty, partyId: string | undefined): string =>
  JSON.stringify([partyId?.toLowerCase(), nameToScreen(party)]);

export const isRenamed = (before: members.NewParty, after: members.NewParty): boolean =>
  keyOf(before, undefined) !== keyOf(after, undefined);

function refusalFor(party: Party, { matches }: Finding, place: string): Refusal {
  const field = place + (kindOf(party) === 'person' ? 'lastName' : 'organizationName');
  const faults = matches.slice(0, MATCHES_NAMED).map(({ entry, name, alias, programs }) => {
    const known = alias ? `, ${alias.type} ${alias.name}` : '';
    return { field, message: `may be entry ${entry}: ${name}${known} [${programs.join('] [')}]` };
  });
  const advice = 'Review the matches. If they are somebody else, say why in sanctionsReview.';
  return new Refusal('sanctions_hit', `${nameOf(party)} may be on the SDN list. ${advice}`, faults);
}

/** What `compliance` said before the transaction began, which cannot itself call out. */
export class Clearance {
  readonly #findings: ReadonlyMap<string, Finding | undefined>;
  readonly #isReviewed: boolean;

  constructor(findings: ReadonlyMap<string, Finding | undefined>, isReviewed: boolean) {
    this.#findings = findings;
    this.#isReviewed = isReviewed;
  }

  /** Refuses an unreviewed hit. A name that went unscreened is let in, and a scan takes it up. */
  admit(tx: Transaction, party: Party, place = ''): void {
    const finding =
      this.#findings.get(keyOf(party, party.id)) ?? this.#findings.get(keyOf(party, undefined));
    if (!finding) return tx.emit(members.namesUnscreened, {});
    if (finding.blocked) {
      throw new Refusal('party_blocked', `The property of ${nameOf(party)} is blocked.`);
    }
    if (finding.status === 'possible_hit' && !this.#isReviewed) {
      throw refusalFor(party, finding, place);
    }
    tx.emit(members.nameScreened, { partyId: party.id, screeningId: finding.screeningId });
  }
}

async function ask(
  { call, log }: MembersPlatform,
  // A repeat is screened afresh: a request that is refused as malformed may reuse its key.
  { idempotency, ...context }: Context,
  asked: Input<typeof compliance.screenApplicants>,
): Promise<Finding[]> {
  const answered = new AbortController();
  const findings = await Promise.race([
    call(compliance.screenApplicants, asked, { ...context, deadline: Date.now() + PATIENCE_MS }),
    sleep(PATIENCE_MS, [], { signal: answered.signal }),
  ])
    .catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      return [];
    })
    .finally(() => answered.abort());
  if (findings.length === 0) log.warn('Compliance did not answer, so a name is left to a scan');
  return findings;
}

/** A choice with no name of its own stands for the party on file. */
export async function clear(
  platform: MembersPlatform,
  context: Context,
  choices: readonly PartyChoice[],
  asking: Asking,
): Promise<Clearance> {
  const forbidden = asking.review !== undefined && lacking(context, 'sanctions.review');
  if (forbidden) throw forbidden;
  const ids = choices.flatMap(({ partyId }) => partyId ?? []);
  const onFile =
    ids.length > 0 &&
    (await platform.db.read(context, (tx) => readParties(tx, platform.vault, ids)));
  const parties = choices.map((choice) => {
    const partyId = choice.partyId?.toLowerCase();
    return { partyId, party: partyId && onFile && !nameOf(choice) ? onFile(partyId) : choice };
  });
  const applicants = parties.map(({ party, partyId }) => ({ partyId, ...nameToScreen(party) }));
  const findings =
    choices.length > 0 ? await ask(platform, context, { applicants, ...asking }) : [];
  const byName = parties.map(
    ({ party, partyId }, at) => [keyOf(party, partyId), findings[at]] as const,
  );
  return new Clearance(new Map(byName), asking.review !== undefined);
}
