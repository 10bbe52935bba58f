import {
  bureau,
  cards,
  deposits,
  members,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { writePositiveFile } from './records.ts';

const MEMBERS_IN_PAGE = 500;

export function positiveFileHandler({ db, call }: Platform): Handler {
  async function* accountsWithCards(context: Context): AsyncIterable<deposits.AccountView[]> {
    for (let after: MemberNumber | undefined = 0; after !== undefined;) {
      const holders: { member: MemberNumber; accountIds: string[] }[] = await db.read(
        context,
        (tx) =>
          tx.query(sql`
          select member, array_agg(account_id::text) as account_ids from cards
          where member > ${after} group by member order by member limit ${MEMBERS_IN_PAGE}`),
      );
      const numbers = holders.map(({ member }) => member);
      const excluded = await call(
        members.listPositiveFileExclusions,
        { members: numbers },
        context,
      );
      const included = numbers.filter((member) => !excluded.includes(member));
      const carded = new Set(holders.flatMap(({ accountIds }) => accountIds));
      const accounts = await call(deposits.readAccounts, { members: included }, context);
      yield accounts.filter(({ id }) => carded.has(id)).sort(byNumber);
      after = numbers[MEMBERS_IN_PAGE - 1];
    }
  }

  return handle(cards.getPositiveFile, async (_, context) => {
    const [{ id: creditUnionId, routingNumbers }, { postingDate }] = await Promise.all([
      call(bureau.getCreditUnion, {}, context),
      call(deposits.getBusinessDay, {}, context),
    ]);
    const [routingNumber = ''] = routingNumbers;
    const heading = { creditUnionId, routingNumber, businessDate: postingDate };
    return {
      fileName: `positive-${creditUnionId}-${postingDate}.txt`,
      content: writePositiveFile(heading, accountsWithCards(context)),
    };
  });
}

function byNumber(
  { accountNumber: a }: deposits.AccountView,
  { accountNumber: b }: deposits.AccountView,
): number {
  return a.member - b.member || a.suffix - b.suffix;
}
