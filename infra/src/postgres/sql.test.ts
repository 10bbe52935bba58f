import { insertInto, rowsOf, sql } from './sql.ts';

function rendered(statement) {
  const values = [];
  return [statement.render(values), values];
}

test('a value travels apart from the text, whatever it holds', () => {
  const name = "O'Brien'; --";

  expect(rendered(sql`select ${name}, ${null}, ${[1, 2]}`)).toEqual([
    'select $1, $2, $3',
    [name, null, [1, 2]],
  ]);
});

test('parts nest, and are numbered anew wherever they are used', () => {
  const owned = sql`member = ${1001}`;

  expect(rendered(sql`where ${5n} > 0 and (${owned} or ${owned})${sql``}`)).toEqual([
    'where $1 > 0 and (member = $2 or member = $3)',
    [5n, 1001, 1001],
  ]);
});

test('rows are two parameters, what they share and the rest, with cents and bytes exact', () => {
  const amountCents = 9_007_199_254_740_993n;
  const rows = [Uint8Array.of(0, 255), null].map((sealed) => ({ amountCents, sealed }));

  expect(rendered(rowsOf('copyChunks', rows))).toEqual([
    'json_populate_recordset(json_populate_record(null::copy_chunks, $1), $2)',
    ['{"amount_cents":"9007199254740993"}', String.raw`[{"sealed":"\\x00ff"},{}]`],
  ]);
});

test('an insert has one text for any number of rows, with keys in any order', () => {
  const [one] = rendered(insertInto('holds', [{ id: 1, endedAt: null }]));
  const [many] = rendered(insertInto('holds', [{ endedAt: null }, { id: 2 }, { id: 3 }]));

  expect(one).toMatch(/^insert into holds \(ended_at, id\) select ended_at, id from /);
  expect(many).toBe(one);
});

test.each(['', 'a b', 'a;', 'other.table', '"a"'])('%j names no table or column', (name) => {
  expect(() => insertInto(name, [{ id: 1 }])).toThrow('cannot name');
  expect(() => insertInto('holds', [{ [name]: 1 }])).toThrow('cannot name');
});
