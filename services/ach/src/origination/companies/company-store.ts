import { origination, Refusal } from '@estes/contracts';
import { sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

const DEFAULT_SETTINGS: origination.Settings = {
  cutoff: '16:00',
  sameDayCutoff: '16:15',
  passThroughDays: 2,
};

export async function readSettings(tx: Transaction): Promise<origination.Settings> {
  const row = await tx.first<{ chosen: object }>(sql`select chosen from origination_settings`);
  return { ...DEFAULT_SETTINGS, ...row?.chosen };
}

export function chooseSettings(tx: Transaction, chosen: Partial<origination.Settings>): void {
  tx.send(sql`
    insert into origination_settings as s (chosen) values (${JSON.stringify(chosen)})
    on conflict (credit_union_id) do update set chosen = s.chosen || excluded.chosen`);
}

export async function readCompanies(tx: Transaction, clauses: Sql): Promise<origination.Company[]> {
  const rows = await tx.query<{ terms: unknown }>(sql`select terms from companies ${clauses}`);
  return rows.map(({ terms }) => origination.company.parse(terms));
}

export async function requireCompany(tx: Transaction, id: string): Promise<origination.Company> {
  const [company] = await readCompanies(tx, sql`where id = ${id}`);
  if (company) return company;
  throw new Refusal('company_not_found', `There is no company ${id}.`);
}

export function writeCompany(tx: Transaction, company: origination.Company): void {
  const terms = JSON.stringify(z.encode(origination.company, company));
  tx.send(sql`
    insert into companies (id, member, terms) values (${company.id}, ${company.memberNumber}, ${terms})
    on conflict (id, credit_union_id) do update set terms = excluded.terms`);
}
