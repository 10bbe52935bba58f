import { deposits, members, type Context } from '@estes/contracts';
import type { Platform, Vault } from '@estes/infra';
import { z } from 'zod';

/** Refuses a party who is not on file. */
export async function sealConductor(
  { call, vault }: Platform,
  context: Context,
  conductor: deposits.Conductor,
): Promise<string> {
  const partyId =
    conductor.partyId && (await call(members.getParty, { id: conductor.partyId }, context)).id;
  const written = z.encode(deposits.conductor, { ...conductor, partyId });
  return vault.seal(context.creditUnionId, JSON.stringify(written));
}

export const openConductor = (vault: Vault, context: Context, sealed: string): deposits.Conductor =>
  deposits.conductor.parse(JSON.parse(vault.open(context.creditUnionId, sealed)));
