import { sql, type Sql, type Transaction } from '@estes/infra';
import { isHsa, type Account } from '../accounts/account.ts';
import { readConvertedFigures } from './converted.ts';
import type { TaxLine } from './figures.ts';
import { TaxYears } from './tax-years.ts';

const entryAt = (id: Sql): Sql => sql`(select * from entries where id = ${id} limit 1)`;

/**
 * Totals are never stored, so they cannot drift from history, whatever is reversed or back-dated.
 * One statement, so that an entry which is being replayed counts exactly once.
 */
function readLines(
  tx: Transaction,
  accounts: readonly Account[],
  since: string,
): Promise<TaxLine[]> {
  const ids = accounts.map(({ id }) => id);
  const hsas = accounts.filter(isHsa).map(({ id }) => id);
  return tx.query(sql`
    with lines as (
      select account_id, entry_id, business_date, amount from postings
      where account_id = any (${ids}::uuid[])
      union all
      select account_id, entry_id, business_date, amount from journal
      where account_id = any (${ids}::uuid[]))
    select account_id, extract(year from e.effective_date)::integer as year,
      e.leg_codes[array_position(e.leg_account_ids, account_id)] % 1000 as code, e.purpose,
      e.leg_ledger_accounts[array_position(e.leg_account_ids, account_id)] as control_account,
      parent.leg_codes[array_position(parent.leg_account_ids, account_id)] as parent_code,
      case when e.purpose in ('dividend', 'withholding') then e.reference end as earner_id,
      array_remove(e.leg_account_ids, account_id) && ${hsas}::uuid[] as between_hsas,
      sum(amount)::bigint as amount
    from lines, lateral ${entryAt(sql`entry_id`)} own,
      lateral ${entryAt(sql`coalesce(own.reverses, own.id)`)} e
      left join lateral ${entryAt(sql`e.part_of`)} parent on true
    where lines.business_date >= ${since} group by 1, 2, 3, 4, 5, 6, 7, 8
    union all
    select account_id, 0, 0, '', '', null, null, false, sum(amount)::bigint
    from lines where business_date < ${since} group by account_id`);
}

/** Good for that year and later ones. Earlier postings are read only as a balance. */
export async function readTaxYears(
  tx: Transaction,
  accounts: readonly Account[],
  year: number,
): Promise<TaxYears> {
  const [lines, converted] = await Promise.all([
    // A file's item may be posted a little before its effective date.
    readLines(tx, accounts, `${year - 1}-12-01`),
    readConvertedFigures(
      tx,
      accounts.map(({ id }) => id),
    ),
  ]);
  return new TaxYears(accounts, lines, converted);
}
