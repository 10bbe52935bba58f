import { members, Refusal, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';
import { catchUp } from './follow-names.ts';

export async function requireParty(
  call: Call,
  context: Context,
  id: string,
): Promise<members.NamedOnAccounts> {
  const [[party]] = await Promise.all([
    call(members.describeParties, { ids: [id] }, context),
    catchUp(call, context),
  ]);
  if (party) return party;
  throw new Refusal('party_not_found', `There is no person or organization ${id}.`);
}
