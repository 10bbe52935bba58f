import { members, type Context, type Input, type PlainDate } from '@estes/contracts';
import { newId, type Vault } from '@estes/infra';
import { recordActivity } from '../activity/activity.ts';
import { announceOpening, auditMembership } from '../memberships/announce.ts';
import { checkMembership } from '../memberships/check.ts';
import {
  insertMemberships,
  readHolders,
  updateMembership,
  writeDueDiligence,
} from '../memberships/membership-store.ts';
import { newProfile, type Holder, type Membership } from '../memberships/membership.ts';
import { Title } from '../names/title.ts';
import { branchOf } from '../numbers/branches.ts';
import { takeNumber } from '../numbers/numbering.ts';
import { readPending, removePending } from '../numbers/pending-members.ts';
import { chooseParty, type PartyChoice } from '../parties/choose.ts';
import { writeParties } from '../parties/party-store.ts';
import { kindOf } from '../parties/party.ts';
import { auditParty } from '../parties/save.ts';
import type { MembersTransaction } from '../platform.ts';
import { amended, refuseFaults, split } from '../records.ts';
import type { Clearance } from '../sanctions/clearance.ts';
import { writeSecrets } from '../secrets/secret-store.ts';
import { readSettings } from '../settings/settings.ts';
import { refuseDuplicate } from './duplicates.ts';
import { questionnaireFaults, typeFaults, withPendingName } from './rules.ts';

export type Request = Omit<Input<typeof members.openMembership>, 'primaryShare'>;

export interface Opening {
  readonly tx: MembersTransaction;
  readonly vault: Vault;
  readonly context: Context;
  readonly today: PlainDate;
  readonly postingDate: PlainDate;
  readonly primarySuffix: number;
  readonly clearance: Clearance;
}

/** Who joins, under which number and where. `former` is their membership, if it is reopened. */
type Applicant = Pick<Holder, 'primary'> & { member: number; branch: number; former?: Holder };

/** A purged member's number is reopened for that member, and for nobody else. */
async function formerMember(
  { tx, vault }: Pick<Opening, 'tx' | 'vault'>,
  { memberNumber }: Request,
  choice: PartyChoice,
): Promise<Holder | undefined> {
  const [former] = memberNumber ? await readHolders(tx, vault, [memberNumber]) : [];
  if (former?.membership.status !== 'purged') return undefined;
  const { partyId = former.primary.id, ...particulars } = choice;
  return partyId === former.primary.id && Object.keys(particulars).length === 0
    ? former
    : undefined;
}

/** Whom the request means by the primary name, for the screening that comes before the opening. */
export async function foreseePrimary(
  store: Pick<Opening, 'tx' | 'vault'>,
  request: Request,
  member: number,
): Promise<PartyChoice> {
  const [typed] = split(request, members.partyChoice);
  const former = await formerMember(store, request, typed);
  if (former) return { partyId: former.primary.id };
  return withPendingName(typed, await readPending(store.tx, { member }));
}

async function admit(opening: Opening, request: Request, typed: PartyChoice): Promise<Applicant> {
  const { tx, vault, context, today } = opening;
  const { memberNumber: chosen, acknowledgeDuplicate } = request;
  const former = await formerMember(opening, request, typed);
  const pending = chosen ? await readPending(tx, { member: chosen }) : undefined;
  const branch = request.branch ?? pending?.branch ?? branchOf(context);
  const member =
    former?.membership.member ??
    pending?.memberNumber ??
    (await takeNumber(tx, { branch, chosen }));
  if (pending) removePending(tx, context, pending);

  const choice = former ? { partyId: former.primary.id } : withPendingName(typed, pending);
  const primary = await chooseParty(tx, vault, choice, { role: 'primary', today });
  if (!acknowledgeDuplicate) await refuseDuplicate(tx, vault, primary);
  opening.clearance.admit(tx, primary);
  if (!choice.partyId) {
    writeParties(tx, vault, [primary]);
    auditParty(tx, context, { member, after: primary });
  }
  return { primary, member, branch, former };
}

/** Opens or reopens a membership, with the names on its primary share. */
export async function open(opening: Opening, request: Request): Promise<Holder> {
  const { tx, vault, context, today, postingDate: joinedOn, primarySuffix, clearance } = opening;
  const { names = [], dueDiligence = [], acknowledgeDuplicate } = request;
  const [choice] = split(request, members.partyChoice);
  const [secrets] = split(request, members.secrets);
  const [changes] = split(request, members.profile.shape);

  const settings = await readSettings(tx);
  const { primary, member, branch, former } = await admit(opening, request, choice);
  const before = former?.membership;
  const usualType = kindOf(primary) === 'person' ? 'individual' : 'organization';
  const membership: Membership = {
    ...{ member, branch, partyId: primary.id, primarySuffix, joinedOn },
    id: before?.id ?? newId(),
    type: request.type ?? before?.type ?? usualType,
    status: 'open',
    profile: amended(before?.profile ?? newProfile(settings), changes),
  };
  refuseFaults([
    ...typeFaults(membership.type, primary),
    ...questionnaireFaults(dueDiligence, settings.dueDiligenceQuestions),
  ]);

  if (before) updateMembership(tx, membership);
  else insertMemberships(tx, [membership]);
  if (dueDiligence.length > 0) writeDueDiligence(tx, member, dueDiligence);
  await writeSecrets(tx, vault, context, { membership, secrets });
  await checkMembership(tx, membership, changes);
  auditMembership(tx, context, { before, after: membership });

  const title = new Title({
    tx,
    vault,
    context,
    membership,
    suffix: primarySuffix,
    status: 'open',
  });
  for (const [at, name] of names.entries()) {
    await title.add(name, { today, acknowledgeDuplicate, clearance, place: `names.${at}.` });
  }
  recordActivity(tx, [{ member, kind: 'staff', lastOn: today }]);
  if (changes.internetBanking === 'yes') {
    recordActivity(tx, [{ member, kind: 'selfService', lastOn: today }]);
  }
  announceOpening(tx, { membership, primary }, former);
  return { membership, primary };
}
