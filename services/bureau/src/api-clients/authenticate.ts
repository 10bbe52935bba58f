import { BUREAU, bureau, isRefusal, Refusal, type Output } from '@estes/contracts';
import { batcher, handle, sql, type Handler, type Platform } from '@estes/infra';
import { noSuchCreditUnion, readCreditUnion } from '../credit-unions/directory.ts';
import { digestOf, homeOf } from './tokens.ts';

type Holder = Output<typeof bureau.authenticate>;

const ADMINISTRATOR: Holder = {
  clientId: '00000000-0000-0000-0000-000000000000',
  role: 'administrator',
};

const unknownToken = (): Refusal =>
  new Refusal('unauthenticated', 'The token is unknown or revoked. Ask a manager for a new one.');

export function authenticateHandler({ db, vault }: Platform, administratorToken: string): Handler {
  const administratorDigest = digestOf(administratorToken, vault);
  const existing = new Set([BUREAU]);

  // Batched rather than cached, so that a revocation holds from its commit, on every replica.
  const holderOf = batcher<string, Holder>({
    maxBatch: 500,
    maxWaiting: 20_000,
    async run(creditUnionId, digests) {
      const clients = await db.read({ creditUnionId }, (tx) =>
        tx.query<Holder & { tokenDigest: string }>(sql`
          select id as client_id, role, token_digest from api_clients
          where token_digest = any (${[...new Set(digests)]}) and revoked_at is null`),
      );
      const byDigest = new Map(clients.map(({ tokenDigest, ...holder }) => [tokenDigest, holder]));
      return digests.map((digest) => byDigest.get(digest) ?? unknownToken());
    },
  });

  return handle(bureau.authenticate, async ({ token }, context) => {
    const { creditUnionId } = context;
    const digest = digestOf(token, vault);
    if (digest === administratorDigest) {
      if (!existing.has(creditUnionId)) existing.add((await db.read(context, readCreditUnion)).id);
      return ADMINISTRATOR;
    }
    const home = homeOf(token);
    if (home === undefined) throw unknownToken();
    const holder = await holderOf(home, digest).catch((error: unknown) => {
      throw isRefusal(error, 'credit_union_not_found') ? unknownToken() : error;
    });
    // Another credit union looks the same as none.
    if (creditUnionId !== home && creditUnionId !== BUREAU) throw noSuchCreditUnion();
    return holder;
  });
}
