/** Keeps the setup that a file was checked under, which staff may change before they balance it. */
import { sql, type Scope } from '@estes/infra';
import { z } from 'zod';
import type { ClearingPlatform } from '../platform.ts';

export class Readings<Shape extends z.ZodObject> {
  readonly #shape: Shape;

  constructor(shape: Shape) {
    this.#shape = shape;
  }

  async keep(
    { db }: ClearingPlatform,
    { id, terms }: { id: string; terms: z.output<Shape> },
    scope: Scope,
  ): Promise<void> {
    const reading = { copyId: id, terms: z.encode(this.#shape, terms) };
    await db.transact(scope, (tx) => tx.insert('readings', [reading]));
  }

  async of({ db }: ClearingPlatform, id: string, scope: Scope): Promise<z.output<Shape>> {
    const select = sql`select terms from readings where copy_id = ${id}`;
    const row = await db.read(scope, (tx) => tx.first<{ terms: unknown }>(select));
    return this.#shape.parse(row?.terms);
  }
}
