import type { Context } from '@estes/contracts';
import type { Platform, Transaction, Work } from '@estes/infra';
import type { z } from 'zod';
import type { PrismaClient } from './generated/client.ts';

export type MembersPlatform = Platform<PrismaClient>;
export type MembersTransaction = Transaction<PrismaClient>;

/**
 * Changes to one credit union's members take turns. They come at the pace of people, and their
 * rules reach across records: a number, a tax id, a party that several memberships share.
 */
export function takeTurn(tx: Transaction): void {
  tx.lock('members');
}

/** Makes a change once, in its turn. */
export function change<S extends z.ZodType>(
  { once }: MembersPlatform,
  shape: S,
  context: Context,
  work: Work<PrismaClient, z.output<S>>,
): Promise<z.output<S>> {
  return once(shape, context, (tx) => {
    takeTurn(tx);
    return work(tx);
  });
}
