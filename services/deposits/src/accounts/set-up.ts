import { bureau, deposits, members } from '@estes/contracts';
import { insertInto, newId, on, onMany, sql, type Consumer, type Transaction } from '@estes/infra';
import { CHOICES, MEMBER_TERMS } from '../balances/membership-copy.ts';
import { lockMemberships } from '../balances/membership-store.ts';
import { NO_MEMBER } from '../cards/authorization.ts';
import { readDay } from '../day/day-store.ts';
import { rowOfProduct, USUAL_PRODUCTS } from '../products/products.ts';
import { settingsOf } from '../settings/settings.ts';
import { DEFAULT_CHOICES, PRIMARY_SHARE } from './account.ts';
import { newActivity } from './activity.ts';

type Row = { member: number; terms: object; choices?: object };

/** Adds memberships, or gives those that are there their new terms. */
async function writeMemberships(tx: Transaction, rows: readonly Row[]): Promise<void> {
  const latest = new Map(rows.map((row) => [row.member, row]));
  await lockMemberships(tx, [...latest.keys()]);
  const written = await tx.query<{ member: number; version: number }>(sql`
    ${insertInto('memberships', [...latest.values()])} on conflict (credit_union_id, member)
    do update set terms = excluded.terms, version = memberships.version + 1
    returning member, version::float8`);
  tx.emit(deposits.balancesChanged, {
    members: written.map(({ member }) => member),
    versions: written.map(({ version }) => version),
  });
}

/** Makes room for each new credit union and each new member, and keeps members' terms. */
export const setUp: Consumer<unknown> = {
  name: 'set_up',
  reactions: [
    on(bureau.creditUnionCreated, (tx, { businessDate: date, timeZone, sandbox }) => {
      tx.insert('business_days', [{ date, postingDate: date, mode: 'online', timeZone, sandbox }]);
      tx.insert('products', USUAL_PRODUCTS.map(rowOfProduct));
      tx.insert('memberships', [{ member: NO_MEMBER }]);
    }),

    onMany(members.membershipOpened, async (tx, events) => {
      const [day, product] = await Promise.all([
        readDay(tx),
        tx.first<{ suffix: number }>(sql`
          select suffixes[1] as suffix from products where code = ${PRIMARY_SHARE}`),
      ]);
      const courtesyPay = settingsOf(day).courtesyPay.newMemberStatus;
      const choices = CHOICES.write({ ...DEFAULT_CHOICES, courtesyPay });
      const rows = events.map(({ data: { memberNumber: member, terms } }) => {
        return { member, terms: MEMBER_TERMS.write(terms), choices };
      });
      await writeMemberships(tx, rows);

      const shares = events.map(({ data: { memberNumber: member, joinedOn: openedOn } }) => ({
        ...{ id: newId(), member, suffix: product?.suffix ?? 0, product: PRIMARY_SHARE },
        ...{ openedOn, activity: newActivity(openedOn) },
      }));
      tx.insert('accounts', shares);
      for (const { id, member, suffix, product, openedOn: on } of shares) {
        const share = { id, accountNumber: { member, suffix }, product, primary: true };
        tx.emit(deposits.accountStatusChanged, { ...share, status: 'open', on });
      }
    }),

    onMany(members.termsChanged, (tx, events) =>
      writeMemberships(
        tx,
        events.map(({ data }) => ({
          member: data.memberNumber,
          terms: MEMBER_TERMS.write(data.terms),
        })),
      ),
    ),
  ],
};
