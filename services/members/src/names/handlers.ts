import { deposits, members, type AccountNumber, type Context } from '@estes/contracts';
import { handle, type Handler, type Transaction } from '@estes/infra';
import { confirmAccount, readAccountCopies } from '../closing/account-copies.ts';
import { requireHolder } from '../memberships/membership-store.ts';
import { screenParties } from '../parties/screening.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { clear } from '../sanctions/clearance.ts';
import { readNamesOf, withParties } from './name-store.ts';
import { Title } from './title.ts';

export function nameHandlers(platform: MembersPlatform): Handler[] {
  const { db, call, vault } = platform;

  async function titleOf(
    tx: Transaction,
    context: Context,
    { member, suffix }: AccountNumber,
  ): Promise<Title> {
    const { membership } = await requireHolder(tx, vault, member);
    const copy = (await readAccountCopies(tx, [member])).find((each) => each.suffix === suffix);
    return new Title({ tx, vault, context, membership, suffix, status: copy?.status ?? 'open' });
  }

  async function retitle(
    account: AccountNumber,
    context: Context,
    work: (title: Title) => Promise<void>,
  ): Promise<members.Title> {
    await confirmAccount(call, context, account);
    return change(platform, members.getTitle.output, context, async (tx) => {
      const title = await titleOf(tx, context, account);
      await work(title);
      return title.view();
    });
  }

  return [
    handle(members.listNames, ({ number }, context) =>
      db.read(context, async (tx) => {
        await requireHolder(tx, vault, number);
        const items = await withParties(tx, vault, await readNamesOf(tx, number));
        return { items, nextCursor: null };
      }),
    ),

    handle(members.getTitle, async ({ account }, context) => {
      await confirmAccount(call, context, account);
      return db.read(context, async (tx) => (await titleOf(tx, context, account)).view());
    }),

    handle(members.addName, async (request, context) => {
      const { account, acknowledgeDuplicate, sanctionsReview: review, ...name } = request;
      const [{ today, postingDate: businessDate }] = await Promise.all([
        call(deposits.getToday, {}, context),
        confirmAccount(call, context, account),
        screenParties(platform, context, [name.partyId]),
      ]);
      const asking = { purpose: 'name_added', businessDate, review } as const;
      const clearance = await clear(platform, context, [name], asking);
      return change(platform, members.addName.output, context, async (tx) =>
        (await titleOf(tx, context, account)).add(name, { today, acknowledgeDuplicate, clearance }),
      );
    }),

    handle(members.removeName, ({ account, id }, context) =>
      retitle(account, context, (title) => title.remove(id)),
    ),

    handle(members.setOwnership, ({ account, ownership }, context) =>
      retitle(account, context, (title) => title.setOwnership(ownership)),
    ),
  ];
}
