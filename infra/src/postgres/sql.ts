/** A statement, or a part of one. Its values travel apart from its text. */
export class Sql {
  readonly #parts: readonly string[];
  readonly #values: readonly unknown[];

  constructor(parts: readonly string[], values: readonly unknown[]) {
    this.#parts = parts;
    this.#values = values;
  }

  /** Writes the text, and appends the parameters that it refers to. */
  render(parameters: unknown[]): string {
    let text = this.#parts[0] ?? '';
    this.#values.forEach((value, at) => {
      text += value instanceof Sql ? value.render(parameters) : `$${parameters.push(value)}`;
      text += this.#parts[at + 1] ?? '';
    });
    return text;
  }
}

/** Every `${value}` becomes a parameter, unless it is itself `sql`. */
export function sql(parts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(parts, values);
}

function remembering(convert: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => {
    let converted = known.get(name);
    if (converted === undefined) known.set(name, (converted = convert(name)));
    return converted;
  };
}

export const camelCase = remembering((name) =>
  name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
);

const snakeCase = remembering((name) => {
  if (!/^[a-z]\w*$/.test(name)) throw new Error(`${name} cannot name a table or a column.`);
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
});

function jsonValue(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  return value instanceof Uint8Array ? `\\x${Buffer.from(value).toString('hex')}` : value;
}

type Row = Readonly<Record<string, unknown>>;

function keysOf(rows: readonly object[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key in row) keys.add(key);
  return [...keys];
}

function recordOf(row: Row, columns: readonly { key: string; name: string }[]): Row {
  const record: Record<string, unknown> = {};
  for (const { key, name } of columns) {
    const value = row[key];
    if (value !== null && value !== undefined) record[name] = jsonValue(value);
  }
  return record;
}

/**
 * Any number of rows, read with the column types of `table`. What they all have in common is sent
 * and parsed once, which halves the cost of inserting a file's entries.
 */
export function rowsOf(table: string, objects: readonly object[], keys = keysOf(objects)): Sql {
  const rows = objects as readonly Row[];
  const [first = {}] = rows;
  const columns = keys.map((key) => ({ key, name: snakeCase(key) }));
  const common = columns.filter(({ key }) => rows.every((row) => row[key] === first[key]));
  const own = columns.filter((column) => !common.includes(column));
  const call = `json_populate_recordset(json_populate_record(null::${snakeCase(table)}, `;
  const values = [recordOf(first, common), rows.map((row) => recordOf(row, own))];
  return new Sql(
    [call, '), ', ')'],
    values.map((value) => JSON.stringify(value)),
  );
}

/** One insert for all the rows. A column that only some of them name is null in the others. */
export function insertInto(table: string, rows: readonly object[]): Sql {
  const keys = keysOf(rows);
  const columns = keys.map(snakeCase).sort().join(', ');
  const head = `insert into ${snakeCase(table)} (${columns}) select ${columns} from `;
  return new Sql([head, ''], [rowsOf(table, rows, keys)]);
}
