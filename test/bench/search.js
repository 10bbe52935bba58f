/** Times member search, over HTTP, on a credit union of 100,000 members that is loaded by SQL. */
import pg from 'pg';
import { formatMemberNumber } from '@estes/contracts';
import { searchKeysOf } from '../../services/members/dist/search/keys.js';
import { startEstes } from '../support/instance.js';
import { chance, nameOf } from './names.js';

const MEMBERS = 100_000;
const AT_ONCE = 10_000;
const SEARCHES = 60;

const personOf = (member) => ({
  firstName: nameOf(2000, member, 'first'),
  lastName: nameOf(40_000, member, 'last'),
  email: `member${member}@example.com`,
  homePhone: `970-${String(member).padStart(7, '0').replace(/^.../, '$&-')}`,
});

async function load(owner) {
  const insert = (table, rows) =>
    owner.query(
      `insert into members.${table} (credit_union_id, ${Object.keys(rows[0])})
      select 'bench', ${Object.keys(rows[0])} from json_populate_recordset(null::members.${table}, $1)`,
      [JSON.stringify(rows)],
    );
  for (let first = 1; first <= MEMBERS; first += AT_ONCE) {
    const people = Array.from({ length: AT_ONCE }, (_, at) => {
      return { member: first + at, id: crypto.randomUUID(), particulars: personOf(first + at) };
    });
    const keys = people.flatMap(({ member, id, particulars }) =>
      searchKeysOf({ ...particulars, taxId: String(member).padStart(9, '0') }).map((key) => {
        return { ...key, party_id: id };
      }),
    );
    await insert(
      'parties',
      people.map(({ id, particulars }) => ({ id, particulars })),
    );
    await insert('search_keys', keys);
    await insert(
      'member_numbers',
      people.map(({ member }) => ({ member })),
    );
    await insert(
      'memberships',
      people.map(({ member, id }) => ({
        ...{ member, id, party_id: id, type: 'individual', status: 'open', branch: 1 },
        ...{ primary_suffix: 0, joined_on: '2027-03-05', profile: {} },
      })),
    );
    await owner.query(`
      insert into members.names (credit_union_id, id, member, suffix, party_id, role, status, added_on)
      select credit_union_id, id, member, 0, party_id, 'primary', status, joined_on
      from members.memberships where member >= ${first}`);
  }
}

const TYPED = {
  'one letter': ({ lastName }) => lastName[0],
  'two initials': ({ firstName, lastName }) => `${firstName[0]} ${lastName[0]}`,
  'a last name': ({ lastName }) => lastName,
  'last name, initial': ({ firstName, lastName }) => `${lastName},${firstName[0]}`,
  'a whole name': ({ firstName, lastName }) => `${firstName} ${lastName}`,
  'nobody, in common names': (_, member) => `${nameOf(4, member)},${nameOf(4, member)} z`,
  'a member number': (_, member) => formatMemberNumber(member),
  'four digits': (_, member) => String(member % 10_000).padStart(4, '0'),
  'a phone': ({ homePhone }) => homePhone,
  'an e-mail address': ({ email }) => email,
  nothing: () => '',
};

async function measure(post) {
  const results = {};
  for (const [kind, type] of Object.entries(TYPED)) {
    const times = [];
    let found = 0;
    for (let count = 0; count < SEARCHES; count++) {
      const member = 1 + Math.floor(chance(kind, count) * MEMBERS);
      const started = performance.now();
      const page = await post('/bench/member-searches', { search: type(personOf(member), member) });
      times.push(performance.now() - started);
      found += page.items.length;
    }
    times.sort((a, b) => a - b);
    const at = (share) => Number(times[Math.ceil(share * SEARCHES) - 1].toFixed(1));
    results[kind] = { found: Math.round(found / SEARCHES), 'p50 ms': at(0.5), 'p95 ms': at(0.95) };
  }
  console.table(results);
}

const estes = await startEstes();
const { url, token, postgresUrl } = estes.connection;
const owner = new pg.Client(postgresUrl);
try {
  const post = async (path, body) => {
    const response = await fetch(`${url}/v1/credit-unions${path}`, {
      ...{ method: 'POST', body: JSON.stringify(body) },
      headers: { authorization: `Bearer ${token}` },
    });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
  await post('', {
    ...{ id: 'bench', name: 'Synthetic Benchmark Credit Union' },
    ...{ routingNumbers: ['322280867'], timeZone: 'America/Denver' },
  });
  await owner.connect();
  await load(owner);
  console.log('Just loaded');
  await measure(post);
  await owner.query('analyze');
  console.log('With statistics');
  await measure(post);
} finally {
  await owner.end();
  await estes.discard();
}
