import { TENANT_TABLES } from '../placement/catalog.ts';
import { withOwner, type Owner } from '../placement/owner.ts';
import type { Narrator } from '../placement/rows.ts';
import type { Vault } from './vault.ts';

/** Names are quoted by the server. */
interface SealedColumn {
  readonly table: string;
  readonly column: string;
  readonly isText: boolean;
}

interface Found {
  readonly place: string;
  readonly creditUnionId: string;
  readonly sealed: Buffer;
}

/** Each batch is a short transaction of its own. Binary values are pieces of files, and large. */
const BATCH = { text: 500, binary: 16 };

/** A column holds the vault's values if it is named `sealed` or `sealed_…`, or is commented so. */
async function sealedColumns(owner: Owner): Promise<SealedColumn[]> {
  const { rows } = await owner.query<SealedColumn>(`
    select t.name as "table", quote_ident(attname) as "column", atttypid <> 'bytea'::regtype as "isText"
    from (${TENANT_TABLES}) t join pg_attribute on attrelid = t.oid and not attisdropped
    where attname ~ '^sealed(_|$)' or col_description(t.oid, attnum) = 'sealed'
    order by 1, 2`);
  return rows;
}

/** Null for text that is not sealed: an answer that holds no secret is stored as plain JSON. */
function keyOf({ column, isText }: SealedColumn): string {
  const start = `case when ${column} ~ '^[A-Za-z0-9+/]{8}' then decode(left(${column}, 8), 'base64') end`;
  return `encode(substring(${isText ? start : column} for 4), 'hex')`;
}

/** How many of a server's stored values are under each key, by the key's id. */
export function countByKey(ownerUrl: string): Promise<Map<string, number>> {
  return withOwner(ownerUrl, async (owner) => {
    const counts = new Map<string, number>();
    for (const each of await sealedColumns(owner)) {
      const { rows } = await owner.query<{ key: string | null; count: string }>(
        `select ${keyOf(each)} as key, count(*) from ${each.table} group by 1`,
      );
      for (const { key, count } of rows) {
        if (key !== null) counts.set(key, (counts.get(key) ?? 0) + Number(count));
      }
    }
    return counts;
  });
}

async function resealColumn(
  owner: Owner,
  sealedColumn: SealedColumn,
  vault: Vault,
): Promise<number> {
  const { table, column, isText } = sealedColumn;
  const stored = isText ? `decode(${column}, 'base64')` : column;
  const written = isText ? `translate(encode(after, 'base64'), E'\\n', '')` : 'after';
  // A held cursor lists only places, and leaves no transaction open while they are worked through.
  await owner.query(
    `declare due cursor with hold for select ctid from ${table} where ${keyOf(sealedColumn)} <> $1`,
    [vault.keyIds[0]],
  );
  let resealed = 0;
  for (;;) {
    const due = await owner.query<{ ctid: string }>(
      `fetch ${isText ? BATCH.text : BATCH.binary} from due`,
    );
    if (due.rows.length === 0) break;
    const { rows } = await owner.query<Found>(
      `select ctid as place, credit_union_id as "creditUnionId", ${stored} as sealed from ${table}
       where ctid = any ($1) and ${keyOf(sealedColumn)} is not null`,
      [due.rows.map(({ ctid }) => ctid)],
    );
    const after = rows.map(({ creditUnionId, sealed }) =>
      vault.sealBytes(creditUnionId, vault.openBytes(creditUnionId, sealed)),
    );
    // A value that has been changed since it was read is left alone.
    const { rowCount } = await owner.query(
      `update ${table} t set ${column} = ${written}
       from unnest($1::tid[], $2::bytea[], $3::bytea[]) as given (place, before, after)
       where t.ctid = any ($1) and t.ctid = given.place and ${stored} = given.before`,
      [rows.map(({ place }) => place), rows.map(({ sealed }) => sealed), after],
    );
    resealed += rowCount ?? 0;
  }
  await owner.query('close due');
  return resealed;
}

/** Encrypts a server's stored values again under the first key, while live. Gives how many. */
export function reseal(ownerUrl: string, vault: Vault, narrate: Narrator): Promise<number> {
  return withOwner(ownerUrl, async (owner) => {
    let resealed = 0;
    for (const each of await sealedColumns(owner)) {
      narrate(`${each.table}.${each.column}`);
      resealed += await resealColumn(owner, each, vault);
    }
    return resealed;
  });
}
