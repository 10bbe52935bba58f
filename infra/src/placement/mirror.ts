import { advanceSequences, readSequences, type Table } from './catalog.ts';
import { oneRow, type Owner } from './owner.ts';
import { belongsTo, copyIn, copyOut } from './rows.ts';
import { beginSnapshot, type Snapshot } from './snapshot.ts';

/** The rows of one table that were written since the last round, in a temporary table. */
interface Changes {
  readonly table: Table;
  readonly staged: string;
  /** How many rows the source has now. */
  readonly wanted: number;
}

const sameKey = ({ key }: Table): string =>
  key.map((column) => `t.${column} = s.${column}`).join(' and ');

/**
 * Keeps a copy of one credit union up with its source, inside the target's open transaction.
 * PostgreSQL stamps each row with the transaction that wrote it, so the changes can be found with
 * no trigger on the posting path and no replication slot.
 */
export class Mirror {
  readonly #source: Owner;
  readonly #target: Owner;
  readonly #mine: string;
  /** How many rows the target has of each table, parents first. */
  readonly #held: Map<Table, number>;
  #horizon: string;
  #stagings = 0;

  /** The target must already have the rows of `copied`. */
  constructor({ source, target }: { source: Owner; target: Owner }, copied: Snapshot) {
    const keyless = copied.tables.find(({ key }) => key.length === 0);
    if (keyless) throw new Error(`${keyless.name} has no primary key to follow its changes by.`);
    this.#source = source;
    this.#target = target;
    this.#mine = belongsTo(copied.creditUnionId);
    this.#held = new Map(copied.tables.map((table) => [table, table.rows]));
    this.#horizon = copied.horizon;
  }

  get rows(): number {
    return [...this.#held.values()].reduce((sum, rows) => sum + rows, 0);
  }

  async catchUp(): Promise<void> {
    const { horizon } = await beginSnapshot(this.#source);
    const changed: Changes[] = [];
    for (const table of [...this.#held.keys()].reverse()) {
      const changes = await this.#fetch(table);
      if (changes) changed.unshift(changes);
    }
    for (const changes of changed) await this.#apply(changes);
    await advanceSequences(this.#target, await readSequences(this.#source));
    await this.#source.query('commit');
    this.#horizon = horizon;
  }

  /** Stages the table's new and changed rows, and deletes those that have gone. */
  async #fetch(table: Table): Promise<Changes | undefined> {
    const recent = `age(xmin) <= age('${this.#horizon}'::xid)`;
    const { count, first } = await oneRow<{ count: string; first: string | null }>(
      this.#source,
      `select count(*), min(ctid) filter (where ${recent}) as first from ${table.name} where ${this.#mine}`,
    );
    const wanted = Number(count);
    const held = this.#held.get(table) ?? 0;
    if (first === null) {
      if (held > wanted) await this.#prune(table, held - wanted);
      return undefined;
    }

    // History grows at its end, so starting from the first change spares a second whole scan.
    const staged = await this.#stage(table, table.columns, `ctid >= '${first}' and ${recent}`);
    const added = await oneRow<{ count: string }>(
      this.#target,
      `select count(*) ${this.#newIn(staged, table)}`,
    );
    const gone = held + Number(added.count) - wanted;
    if (gone > 0) await this.#prune(table, gone);
    return { table, staged, wanted };
  }

  async #prune(table: Table, gone: number): Promise<void> {
    const keys = await this.#stage(table, table.key, 'true');
    const { rowCount } = await this.#target.query(`
      delete from ${table.name} t
      where t.${this.#mine} and not exists (select from ${keys} s where ${sameKey(table)})`);
    if (rowCount !== gone)
      throw new Error(`The copy of ${table.name} has strayed from its source.`);
    this.#held.set(table, (this.#held.get(table) ?? 0) - gone);
  }

  async #apply({ table, staged, wanted }: Changes): Promise<void> {
    const { name, columns, changeable } = table;
    if (changeable.length > 0) {
      await this.#target.query(`
        update ${name} t set ${changeable.map((column) => `${column} = s.${column}`).join()}
        from ${staged} s where t.${this.#mine} and ${sameKey(table)}`);
    }
    const { rowCount } = await this.#target.query(`
      insert into ${name} (${columns.join()}) overriding system value
      select ${columns.join()} ${this.#newIn(staged, table)}`);
    if ((this.#held.get(table) ?? 0) + (rowCount ?? 0) !== wanted) {
      throw new Error(`The copy of ${name} has strayed from its source.`);
    }
    this.#held.set(table, wanted);
  }

  #newIn(staged: string, table: Table): string {
    return `from ${staged} s
      where not exists (select from ${table.name} t where t.${this.#mine} and ${sameKey(table)})`;
  }

  async #stage(table: Table, columns: readonly string[], condition: string): Promise<string> {
    const name = `staged_${++this.#stagings}`;
    const query = `select ${columns.join()} from ${table.name} where ${this.#mine} and ${condition}`;
    await this.#target.query(`create temp table ${name} on commit drop as ${query} with no data`);
    await copyIn(this.#target, { name, columns }, copyOut(this.#source, query));
    await this.#target.query(`analyze ${name}`);
    return name;
  }
}
