import { BUREAU, bureau, isRefusal, Refusal, type Role } from '@estes/contracts';
import { batcher, handle, sql, type Handler } from '@estes/infra';
import { noSuchCreditUnion, readCreditUnion } from '../credit-unions/directory.ts';
import { readEmployee } from '../employees/employee-store.ts';
import type { BureauPlatform } from '../platform.ts';
import { resumeSession } from '../sessions/session-store.ts';
import { sessionEnded } from '../sessions/session.ts';
import { clientCaller, employeeCaller, type Caller } from './caller.ts';
import { digestOf, readToken } from './tokens.ts';

const ADMINISTRATOR = clientCaller({
  id: '00000000-0000-0000-0000-000000000000',
  role: 'administrator',
});

const unknownToken = (): Refusal =>
  new Refusal('unauthenticated', 'The token is unknown or revoked. Ask a manager for a new one.');

/** Nothing is cached, so a revocation or a change of rights holds from its commit, everywhere. */
export function authenticateHandler(
  { db, vault, now }: BureauPlatform,
  administratorToken: string,
): Handler {
  const administratorDigest = digestOf(administratorToken, vault);
  const existing = new Set([BUREAU]);

  const clientOf = batcher<string, Caller>({
    maxBatch: 500,
    maxWaiting: 20_000,
    async run(creditUnionId, digests) {
      const clients = await db.read({ creditUnionId }, (tx) =>
        tx.query<{ id: string; role: Role; tokenDigest: string }>(sql`
          select id, role, token_digest from api_clients
          where token_digest = any (${[...new Set(digests)]}) and revoked_at is null`),
      );
      const byDigest = new Map(clients.map((client) => [client.tokenDigest, clientCaller(client)]));
      return digests.map((digest) => byDigest.get(digest) ?? unknownToken());
    },
  });

  const employeeOf = (creditUnionId: string, digest: string): Promise<Caller> =>
    db.transact({ creditUnionId }, async (tx) => {
      const session = await resumeSession(tx, digest, now());
      return employeeCaller(await readEmployee(tx, session.tellerNumber), session.id);
    });

  const kinds = {
    client: { holderOf: clientOf, unknown: unknownToken },
    session: { holderOf: employeeOf, unknown: sessionEnded },
  };

  return handle(bureau.authenticate, async ({ token }, context) => {
    const { creditUnionId } = context;
    const digest = digestOf(token, vault);
    if (digest === administratorDigest) {
      if (!existing.has(creditUnionId)) existing.add((await db.read(context, readCreditUnion)).id);
      return ADMINISTRATOR;
    }
    const read = readToken(token);
    if (!read) throw unknownToken();
    const { holderOf, unknown } = kinds[read.kind];
    const caller = await holderOf(read.home, digest).catch((error: unknown) => {
      throw isRefusal(error, 'credit_union_not_found') ? unknown() : error;
    });
    // Another credit union looks the same as none.
    if (creditUnionId !== read.home && creditUnionId !== BUREAU) throw noSuchCreditUnion();
    return caller;
  });
}
