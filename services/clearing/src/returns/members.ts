import { deposits, members, type AccountNumber, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';
import { packed } from './exception-store.ts';

export interface Standing {
  readonly name: string | undefined;
  readonly position: deposits.OverdraftPosition | undefined;
}

/** Whose those accounts are, and how they stand now. There may be up to 500. */
export async function standingOf(
  call: Call,
  named: readonly { accountNumber: AccountNumber | null }[],
  context: Context,
): Promise<(account: AccountNumber | null) => Standing> {
  const accounts = named.flatMap(({ accountNumber }) => accountNumber ?? []);
  const numbers = [...new Set(accounts.map(({ member }) => member))];
  const [positions, { parties, names }] = await Promise.all([
    call(deposits.readOverdraftPositions, { accounts }, context),
    call(members.findOwners, { members: numbers, partyIds: [] }, context),
  ]);
  const positionAt = new Map(positions.map((each) => [packed(each.accountNumber), each]));
  const nameOf = new Map(parties.map(({ partyId, name }) => [partyId, name]));
  const primary = names.filter(({ suffix }) => suffix === null);
  const ownerOf = new Map(primary.map(({ member, partyId }) => [member, nameOf.get(partyId)]));
  return (account) => ({
    name: account ? ownerOf.get(account.member) : undefined,
    position: positionAt.get(packed(account)),
  });
}
