/** Short lists that staff keep, such as payroll companies. Every change is audited. */
import { Refusal, type Context } from '@estes/contracts';
import { audit, sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

const MAX_OF_A_KIND = 999;

export class Setups<Shape extends z.ZodObject> {
  readonly #kind: string;
  readonly #shape: Shape;

  /** `kind` is also what the audit trail calls its records. */
  constructor(kind: string, shape: Shape) {
    this.#kind = kind;
    this.#shape = shape;
  }

  async find(tx: Transaction, key: string | number): Promise<z.output<Shape> | undefined> {
    const row = await tx.first<{ terms: unknown }>(
      sql`select terms from setups where kind = ${this.#kind} and key = ${String(key)}`,
    );
    return row && this.#shape.parse(row.terms);
  }

  /** Numbers come in their order. */
  async list(tx: Transaction): Promise<{ items: z.output<Shape>[]; nextCursor: null }> {
    const rows = await tx.query<{ terms: unknown }>(sql`
      select terms from setups where kind = ${this.#kind}
      order by case when key ~ '^[0-9]+$' then length(key) end, key`);
    return { items: rows.map(({ terms }) => this.#shape.parse(terms)), nextCursor: null };
  }

  async put(
    tx: Transaction,
    context: Context,
    { key, terms }: { key: string | number; terms: z.output<Shape> },
  ): Promise<z.output<Shape>> {
    tx.lock(this.#kind);
    const before = await this.find(tx, key);
    if (!before && (await this.list(tx)).items.length >= MAX_OF_A_KIND) {
      throw new Refusal('too_many_senders', `There may be ${MAX_OF_A_KIND}. Remove one first.`);
    }
    const after = z.encode(this.#shape, terms);
    tx.send(sql`
      insert into setups (kind, key, terms)
      values (${this.#kind}, ${String(key)}, ${JSON.stringify(after)})
      on conflict (kind, key, credit_union_id) do update set terms = excluded.terms`);
    audit(tx, context, { ...this.#subject(key, before), after });
    return terms;
  }

  async remove(
    tx: Transaction,
    context: Context,
    key: string | number,
  ): Promise<z.output<Shape> | undefined> {
    tx.lock(this.#kind);
    const before = await this.find(tx, key);
    tx.send(sql`delete from setups where kind = ${this.#kind} and key = ${String(key)}`);
    audit(tx, context, this.#subject(key, before));
    return before;
  }

  #subject(
    key: string | number,
    before: z.output<Shape> | undefined,
  ): { record: string; recordId: string; before: object | undefined } {
    const encoded = before && z.encode(this.#shape, before);
    return { record: this.#kind, recordId: String(key), before: encoded };
  }
}
