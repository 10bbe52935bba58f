/** What stand-in has approved and `deposits` has yet to post, under Redis keys of its own. */
import { deposits, type Cents, type Idempotency, type router } from '@estes/contracts';
import type { Cache } from '@estes/infra';

/**
 * Longer than a processor goes on repeating a request. It also ends a reservation whose advice
 * never reached Kafka.
 */
const REMEMBER_SECONDS = 3 * 86_400;

const requestOf = ({ key, fingerprint }: Idempotency): string => `${key}:${fingerprint}`;

/** Its value is the suffix that was charged, in the place of a copy's version. */
const approvalName = (request: Idempotency): string => `router:approved:${requestOf(request)}`;

/** Each is a hash from request to amount, so that nothing is counted or released twice. */
function totalsOf({ cardId, accountNumber: { member, suffix } }: router.StandInAdvice): string[] {
  return [`router:reserved:card:${cardId}`, `router:reserved:account:${member}-${suffix}`];
}

const RESERVE = `
  local balance, approval, card, account = unpack(KEYS)
  local version, request, suffix = ARGV[1], ARGV[2], ARGV[3]
  local amount, limit, available = tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])
  local function fits(key, room)
    for _, reserved in ipairs(redis.call('HVALS', key)) do room = room - tonumber(reserved) end
    return amount <= room
  end
  if redis.call('EXISTS', approval) == 1 then return 'reserved' end
  if string.match(redis.call('GETRANGE', balance, 0, 19), '^%d+') ~= version then return 'stale' end
  if redis.call('HLEN', card) >= tonumber(ARGV[7]) then return 'over' end
  if not (fits(card, limit) and fits(account, available)) then return 'over' end
  for _, key in ipairs({ card, account }) do
    redis.call('HSET', key, request, ARGV[4])
    redis.call('EXPIRE', key, ARGV[8])
  end
  redis.call('SET', approval, suffix .. '|', 'EX', ARGV[8])
  return 'reserved'`;

const RELEASE = `
  for i, key in ipairs(KEYS) do redis.call('HDEL', key, ARGV[i]) end
  return 0`;

/** Bounds the script's work, however small the amounts. */
export const MAX_APPROVALS_PER_CARD = 250;

export interface Room {
  readonly limitPerCard: Cents;
  readonly available: Cents;
  /** Of the copy that `available` was read from. */
  readonly version: number;
}

/** `stale` when the balance has changed since it was read. Undefined when Redis did not answer. */
export function reserve(
  cache: Cache,
  creditUnionId: string,
  advice: router.StandInAdvice,
  { limitPerCard, available, version }: Room,
): Promise<'reserved' | 'over' | 'stale' | undefined> {
  const { idempotency, accountNumber, message } = advice;
  const balance = deposits.copyNameOf(accountNumber.member);
  const request = [version, requestOf(idempotency), accountNumber.suffix];
  const room = [limitPerCard, available, MAX_APPROVALS_PER_CARD];
  return cache.evaluate(creditUnionId, {
    lua: RESERVE,
    names: [balance, approvalName(idempotency), ...totalsOf(advice)],
    values: [...request, message.amount, ...room, REMEMBER_SECONDS].map(String),
  }) as ReturnType<typeof reserve>;
}

/** The suffix that was charged, if stand-in has approved this request. */
export async function findApproval(
  cache: Cache,
  creditUnionId: string,
  request: Idempotency,
): Promise<number | undefined> {
  const [approval] = await cache.read(creditUnionId, [approvalName(request)]);
  return approval?.version;
}

/** Only once the balances in Redis include these advices. Says whether Redis took the request. */
export async function release(
  cache: Cache,
  creditUnionId: string,
  advices: readonly router.StandInAdvice[],
): Promise<boolean> {
  const names = advices.flatMap(totalsOf);
  const values = advices.flatMap((each) => totalsOf(each).map(() => requestOf(each.idempotency)));
  return (await cache.evaluate(creditUnionId, { lua: RELEASE, names, values })) !== undefined;
}
