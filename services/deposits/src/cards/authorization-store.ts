import { insertInto, sql, type Transaction } from '@estes/infra';
import type { Authorization, AuthorizationQuery } from './authorization.ts';

const COLUMNS = sql`
  id, state, card_id, account_id, direction, purpose, description, amount, standing,
  approval_code, retrieval_key, entry_id, code, fee, completion_id, at`;

/** A hold, its completion and their retries share a retrieval reference. Older ones are stale. */
const NEWEST = sql`order by at desc limit 8`;

/** Oldest first. Each key is looked up by itself, or an empty table teaches the plan to scan. */
export async function readAuthorizations(
  tx: Transaction,
  queries: readonly AuthorizationQuery[],
): Promise<Authorization[]> {
  if (queries.length === 0) return [];
  const references = queries.flatMap(({ cardId, references }) =>
    references.map((reference) => ({ cardId, ...reference })),
  );
  const ids = references.flatMap(({ id }) => id ?? []);
  const holds = queries.flatMap(({ completionOf }) => completionOf ?? []);
  const keys = [...new Set(references.flatMap(({ retrievalKey }) => retrievalKey ?? []))];
  const coded = references.filter(({ approvalCode }) => approvalCode !== undefined);
  const cards = coded.map(({ cardId }) => cardId);
  const codes = coded.map(({ approvalCode }) => approvalCode);
  return tx.query(sql`
    select found.* from unnest(
        ${ids}::uuid[] || array(select completion_id from authorizations where id = any (${holds}))
      ) as wanted, lateral (select ${COLUMNS} from authorizations where id = wanted limit 1) found
    union all select found.* from unnest(${keys}::uuid[]) as key, lateral (
      select ${COLUMNS} from authorizations where retrieval_key = key ${NEWEST}) found
    union all select found.* from unnest(${cards}::uuid[], ${codes}::text[]) as _ (card, quoted),
      lateral (select ${COLUMNS} from authorizations
        where card_id = card and approval_code = quoted and state = 'held' ${NEWEST}) found
    order by at`);
}

export function writeAuthorizations(tx: Transaction, changed: readonly Authorization[]): void {
  if (changed.length === 0) return;
  tx.send(sql`${insertInto('authorizations', changed)} on conflict (id, credit_union_id)
    do update set (${COLUMNS}) = (select ${COLUMNS} from (select excluded.*) as changed)`);
}
