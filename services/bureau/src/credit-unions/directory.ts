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

export async function listCreditUnions(
  db: Database,
  { after, limit }: { after: string; limit: number },
): Promise<bureau.CreditUnion[]> {
  const listing = sql`select ${COLUMNS} from list_credit_unions(${after}, ${limit})`;
  const rows = await db.sweep<bureau.CreditUnion>(listing, { complete: true });
  // One that is being moved is on two servers.
  const distinct = new Map(rows.map((row) => [row.id, row]));
  return [...distinct.values()].sort((a, b) => (a.id < b.id ? -1 : 1)).slice(0, limit);
}

/** Says whether the credit union was new to its server. */
export async function writeCreditUnion(
  tx: Transaction,
  { id, ...row }: bureau.CreditUnion,
): Promise<boolean> {
  const entering = insertInto('credit_unions', [row]);
  return (await tx.query(sql`${entering} on conflict do nothing returning 1`)).length > 0;
}

/** Claims the id and the card prefixes, in the bureau's own records. Says whether the id was new. */
export async function register(
  tx: Transaction,
  { id, cardPrefixes }: bureau.CreditUnion,
): Promise<boolean> {
  const entering = insertInto('registrations', [{ id }]);
  if (!(await tx.first(sql`${entering} on conflict do nothing returning 1`))) return false;
  const claimed = await tx.query<{ prefix: string }>(sql`
    insert into card_prefixes (prefix, holder) select unnest(${cardPrefixes}::text[]), ${id} order by 1
    on conflict do nothing returning prefix`);
  const taken = cardPrefixes.find((wanted) => !claimed.some(({ prefix }) => prefix === wanted));
  if (taken) {
    const detail = `Another credit union has the card prefix ${taken}. Give a longer one.`;
    throw new Refusal('card_prefix_taken', detail);
  }
  return true;
}
