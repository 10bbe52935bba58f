import {
  deposits,
  members,
  type AccountNumber,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import type { Call } from '@estes/infra';
import { packed } from './exception-store.ts';

export interface Standing {
  readonly name: string | undefined;
  /** Line by line, when it was asked for. */
  readonly mailTo?: string[] | undefined;
  readonly position: deposits.OverdraftPosition | undefined;
}

/** Whose those accounts are, and how they stand now. There may be up to 500. */
export async function standingOf(
  call: Call,
  named: readonly { accountNumber: AccountNumber | null }[],
  context: Context,
  { mailedOn }: { mailedOn?: PlainDate } = {},
): Promise<(account: AccountNumber | null) => Standing> {
  const accounts = named.flatMap(({ accountNumber }) => accountNumber ?? []);
  const numbers = [...new Set(accounts.map(({ member }) => member))];
  const [positions, { parties, names }] = await Promise.all([
    call(deposits.readOverdraftPositions, { accounts }, context),
    call(members.findOwners, { members: numbers, partyIds: [], mailedOn }, context),
  ]);
  const positionAt = new Map(positions.map((each) => [packed(each.accountNumber), each]));
  const partyOf = new Map(parties.map((party) => [party.partyId, party]));
  const primary = names.filter(({ suffix }) => suffix === null);
  const ownerOf = new Map(primary.map(({ member, partyId }) => [member, partyOf.get(partyId)]));
  return (account) => {
    const owner = account ? ownerOf.get(account.member) : undefined;
    return { name: owner?.name, mailTo: owner?.mailTo, position: positionAt.get(packed(account)) };
  };
}
