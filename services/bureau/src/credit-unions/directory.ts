import { Refusal, type bureau } from '@estes/contracts';
import { insertInto, sql, type Database, type Transaction } from '@estes/infra';

const COLUMNS = sql`credit_union_id as id, name, routing_numbers, card_prefixes, time_zone, sandbox`;

export const noSuchCreditUnion = (): Refusal =>
  new Refusal('credit_union_not_found', 'There is no such credit union.');

export async function readCreditUnion(tx: Transaction): Promise<bureau.CreditUnion> {
  const found = await tx.first<bureau.CreditUnion>(sql`select ${COLUMNS} from credit_unions`);
  if (!found) throw noSuchCreditUnion();
  return found;
}

export function listCreditUnions(
  db: Database,
  { after, limit }: { after: string; limit: number },
): Promise<bureau.CreditUnion[]> {
  return db.sweep(sql`select ${COLUMNS} from list_credit_unions(${after}, ${limit})`);
}

export async function register(tx: Transaction, creditUnion: bureau.CreditUnion): Promise<void> {
  const { id, cardPrefixes } = creditUnion;
  const { name, routingNumbers, timeZone, sandbox } = creditUnion;
  const row = { name, routingNumbers, cardPrefixes, timeZone, sandbox };
  const entering = insertInto('credit_unions', [row]);
  if (!(await tx.first(sql`${entering} on conflict do nothing returning 1`))) {
    throw new Refusal('credit_union_exists', `There is already a credit union ${id}.`);
  }
  const claimed = await tx.query<{ prefix: string }>(sql`
    insert into card_prefixes (prefix) select unnest(${cardPrefixes}::text[]) order by 1
    on conflict do nothing returning prefix`);
  const taken = cardPrefixes.find((wanted) => !claimed.some(({ prefix }) => prefix === wanted));
  if (taken) {
    const detail = `Another credit union has the card prefix ${taken}. Give a longer one.`;
    throw new Refusal('card_prefix_taken', detail);
  }
}
