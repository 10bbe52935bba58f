import { behindItsBack, eventually, times } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { csv, importFile, MEMBER_HEADINGS, memberRow } from '../support/imports.ts';
import { startEstes } from '../support/instance.js';
import { snag } from '../support/snag.ts';

let estes;
beforeAll(async () => {
  estes = await startEstes();
});
afterAll(() => estes.discard());

/** A credit union for each, so that one kill strikes them all. */
const MOMENTS = [
  { on: 'insert on clearing.import_rows' },
  { on: 'insert on members.memberships', when: 'new.member > 1500' },
  { on: 'insert on deposits.postings' },
  { on: 'insert on clearing.former_numbers' },
];

test('an import that is killed at any point loads every row once', async () => {
  const rows = times(600, (at) => memberRow(`${at + 1}.00`, `M${at}`));
  const file = csv(`${MEMBER_HEADINGS},member number`, ...rows);
  const unions = await Promise.all(MOMENTS.map(() => openCreditUnion({}, estes.connection)));
  const snags = [];
  for (const [at, moment] of MOMENTS.entries()) snags.push(await snag(unions[at], moment));
  const sent = await Promise.all(
    unions.map((cu) => importFile(cu, 'members', file, { background: true })),
  );
  await Promise.all(snags.map((each) => each.caught()));

  const [, , taxId] = rows[0].split(',');
  const [staged] = await behindItsBack(
    estes.connection,
    `select count(*)::integer as rows, bool_or(r::text ~ '${taxId}|Sample') as legible
    from clearing.import_rows r`,
  );
  expect(staged).toEqual({ rows: 1800, legible: false });

  await estes.end('SIGKILL');
  await Promise.all(snags.map((each) => each.free()));
  estes = await startEstes({ data: estes.data });

  for (const [at, { id }] of sent.entries()) {
    const cu = unions[at].through(estes.connection);
    await eventually(
      async () => expect((await cu.get(`/imports/${id}`)).status).toBe('loaded'),
      60_000,
    );

    // 1 + 2 + … + 600
    expect(await cu.get(`/imports/${id}`)).toMatchObject({ imported: 600, total: '180300.00' });
    expect(await cu.all('/members')).toHaveLength(600);
    expect(await cu.all('/former-numbers')).toHaveLength(600);
    const { balanced, entries, controls } = await cu.get('/ledger/proof');
    expect([balanced, entries, controls[0].members]).toEqual([true, 600, '180300.00']);
  }
});
