import { bureau, deposits, loans, members } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { catchUp } from '../closing/account-copies.ts';
import { readDueDiligence, requireHolder } from '../memberships/membership-store.ts';
import { readView } from '../memberships/view.ts';
import { confirmBranch } from '../numbers/branches.ts';
import { screenParties } from '../parties/screening.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { refuseFaults } from '../records.ts';
import { clear } from '../sanctions/clearance.ts';
import { readMatches, withBalances, withLoans } from './duplicates.ts';
import { foreseePrimary, open } from './open.ts';
import { applyShareChoices, shareFaults } from './primary-share.ts';

export function openingHandlers(platform: MembersPlatform): Handler[] {
  const { db, call, vault, awaitDelivery } = platform;
  return [
    handle(members.openMembership, async ({ primaryShare: choices = {}, ...request }, context) => {
      const partyIds = [request, ...(request.names ?? [])].map(({ partyId }) => partyId);
      const [{ today, postingDate }, products] = await Promise.all([
        call(deposits.getToday, {}, context),
        call(deposits.listProducts, {}, context),
        confirmBranch(call, context, request.branch),
        screenParties(platform, context, partyIds),
        // The number may be a former member's, whose last account was purged a moment ago.
        request.memberNumber === undefined ? undefined : catchUp(call, context),
      ]);
      refuseFaults(shareFaults(choices, postingDate));
      const [primarySuffix = 0] =
        products.items.find(({ code }) => code === 'primary_share')?.suffixes ?? [];

      const { memberNumber: chosen } = request;
      const primary =
        chosen === undefined
          ? request
          : await db.read(context, (tx) => foreseePrimary({ tx, vault }, request, chosen));
      const clearance = await clear(platform, context, [primary, ...(request.names ?? [])], {
        purpose: 'opening',
        businessDate: postingDate,
        review: request.sanctionsReview,
      });

      const opened = await change(platform, members.openMembership.output, context, async (tx) => {
        const holder = await open(
          { tx, vault, context, today, postingDate, primarySuffix, clearance },
          request,
        );
        const primaryShare = { member: holder.membership.member, suffix: primarySuffix };
        return { ...(await readView(tx, context, holder, today)), primaryShare };
      });
      await awaitDelivery(context, opened.employeeAccount ? ['deposits', 'bureau'] : ['deposits']);
      await applyShareChoices(platform, context, opened.primaryShare, choices);
      return opened;
    }),

    handle(members.checkTaxId, async ({ taxId }, context) => {
      const [{ today }] = await Promise.all([
        call(deposits.getToday, {}, context),
        catchUp(call, context),
      ]);
      const matches = await db.read(context, (tx) => readMatches(tx, vault, { taxId, today }));
      const numbers = [...new Set(matches.map(({ memberNumber }) => memberNumber))];
      if (context.employee) {
        await call(bureau.screenMembers, { members: numbers, purpose: 'inquiry' }, context);
      }
      const [accounts, lent] = await Promise.all([
        call(deposits.readAccounts, { members: numbers }, context),
        call(loans.summarizeLoans, { members: numbers }, context),
      ]);
      const items = matches.map((match) => withLoans(withBalances(match, accounts), lent));
      return { items, nextCursor: null };
    }),

    handle(members.getDueDiligence, ({ number }, context) =>
      db.read(context, async (tx) => {
        await requireHolder(tx, vault, number);
        return { items: await readDueDiligence(tx, number), nextCursor: null };
      }),
    ),
  ];
}
